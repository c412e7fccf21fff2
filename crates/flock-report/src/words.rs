//! Statements, names and figures in words.

use std::io::{self, Write};

use flock_circuits::{BitOrder, Claim};

/// Writes `claim` with every public value.
pub(crate) fn write_statement(claim: &Claim, out: &mut dyn Write) -> io::Result<()> {
    match claim {
        Claim::Chain(chain) => {
            let steps = counted(chain.steps(), "step", "steps");
            writeln!(out, "A {} chain of {steps}", chain.hash())?;
            writeln!(out, "  start {}", hex::encode(chain.start()))?;
            writeln!(out, "  end   {}", hex::encode(chain.end()))
        }
        Claim::Hash(preimages) => {
            let messages = counted(preimages.messages().len() as u64, "message", "messages");
            writeln!(out, "Knowledge of {messages} under {}", preimages.hash())?;
            preimages.messages().iter().try_for_each(|message| {
                let name =
                    message.name().map_or(String::new(), |name| format!("  {}", quoted(name)));
                let length = counted(message.length(), "byte", "bytes");
                writeln!(out, "  {}  {length}{name}", hex::encode(message.digest()))
            })
        }
        Claim::MerkleTree(tree) => {
            let leaves = counted(tree.leaves(), "leaf", "leaves");
            let depth = tree.depth().map_or(String::new(), |depth| format!(", depth {depth}"));
            writeln!(out, "Knowledge of the {leaves} of a Merkle tree ({}{depth})", tree.scheme())?;
            writeln!(out, "  root {}", hex::encode(tree.root()))
        }
        Claim::MerklePaths(paths) => {
            let count = counted(paths.paths().len() as u64, "path", "paths");
            let size = paths.size().map_or(String::new(), |size| format!(", size {size}"));
            writeln!(out, "{count} in a Merkle tree ({}{size})", paths.scheme())?;
            writeln!(out, "  root {}", hex::encode(paths.root()))?;
            paths.paths().iter().try_for_each(|path| {
                let (leaf, index) = (hex::encode(path.leaf()), path.index());
                writeln!(out, "  leaf {leaf}  index {index}, depth {}", path.depth())
            })
        }
        Claim::Circuit(rows) => {
            let count = counted(rows.rows() as u64, "row", "rows");
            let circuit = hex::encode(rows.circuit_digest());
            writeln!(out, "Knowledge of the inputs (?) in {count} of circuit {circuit}")?;
            (0..rows.rows()).try_for_each(|row| {
                let inputs = rows.inputs(row).map(|input| input.unwrap_or_else(|| "?".into()));
                let (inputs, outputs) = (Vec::from_iter(inputs), Vec::from_iter(rows.outputs(row)));
                writeln!(out, "  {} -> {}", inputs.join(", "), outputs.join(", "))
            })
        }
        Claim::Entries(history) => {
            let count = counted(history.entries().len() as u64, "entry", "entries");
            writeln!(out, "A {} proof of history of {count}", history.hash())?;
            writeln!(out, "  start {}", hex::encode(history.start()))?;
            for entry in history.entries() {
                let steps = counted(entry.num_hashes(), "step", "steps");
                let mixin = entry.mixin().map(|mixin| format!(", mixin {}", hex::encode(mixin)));
                writeln!(
                    out,
                    "  hash  {}  {steps}{}",
                    hex::encode(entry.hash()),
                    mixin.unwrap_or_default()
                )?;
            }
            writeln!(out, "  end   {}", hex::encode(history.end()))
        }
        Claim::Excerpt(excerpt) => {
            let length = counted(excerpt.message().length(), "byte", "bytes");
            writeln!(out, "An excerpt from a message of {length} under {}", excerpt.hash())?;
            writeln!(out, "  digest {}", hex::encode(excerpt.message().digest()))?;
            excerpt.passages().iter().try_for_each(|passage| {
                let (start, bytes) = (passage.offset(), passage.bytes());
                let shown = str::from_utf8(bytes)
                    .map_or_else(|_| hex::encode(bytes), |text| format!("{text:?}"));
                writeln!(out, "  {start}..{}  {shown}", start + bytes.len() as u64)
            })
        }
        Claim::Signatures(list) => {
            let count = counted(list.entries().len() as u64, "signature", "signatures");
            writeln!(out, "Knowledge of {count}")?;
            list.entries().iter().try_for_each(|entry| {
                let draft = if entry.scheme().is_draft() { " (a draft)" } else { "" };
                writeln!(out, "  {}{draft}", entry.scheme())?;
                writeln!(out, "    key     {}", hex::encode(entry.public_key()))?;
                if !entry.context().is_empty() {
                    writeln!(out, "    context {}", hex::encode(entry.context()))?;
                }
                writeln!(out, "    message {}", hex::encode(entry.message()))
            })
        }
        Claim::All(all) => {
            writeln!(out, "All of {} statements", all.members().len())?;
            all.members().iter().try_for_each(|member| write_statement(member, out))
        }
        other => writeln!(out, "{other:?}"),
    }
}

/// What a circuit's file does not say, and each run therefore does.
pub fn bit_order(order: BitOrder) -> String {
    let bit = if order == BitOrder::Lsb { "lowest" } else { "highest" };
    format!("the bit order is {}: a value's first wire is its {bit} bit", order.name())
}

/// Bits to two decimals, and never more than there are.
pub fn round_down(bits: f64) -> f64 {
    (100.0 * bits).floor() / 100.0
}

/// A message's name in quotes, with its bytes that are not UTF-8 as `\xNN`.
pub(crate) fn quoted(label: &str) -> String {
    let pieces = label.split('\0').map(|piece| format!("{piece:?}"));
    format!(
        "\"{}\"",
        Vec::from_iter(pieces.map(|piece| piece[1..piece.len() - 1].to_owned())).join("\\x")
    )
}

pub(crate) fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// `message`, with nothing left between its double quotes. Readers quote their input, which may be secret.
pub fn without_quotes(message: &str) -> String {
    let (mut kept, mut is_quoted, mut chars) = (String::new(), false, message.chars());
    while let Some(c) = chars.next() {
        match c {
            '"' => {
                kept += if is_quoted { "" } else { "(withheld)" };
                is_quoted = !is_quoted;
            }
            '\\' if is_quoted => _ = chars.next(),
            _ => kept.extend((!is_quoted).then_some(c)),
        }
    }
    kept
}
