// A valid proof in plain words: what it proves, what it does not, and what it hides.

import { el, fields, list } from "./dom.js";
import { code, content, counted, fileName, numeral, proper } from "./words.js";

/** @import { Report, Statement } from "../package/index.js" */

/**
 * @typedef {object} Description
 * @property {string} says What the statement establishes.
 * @property {Node[]} values Its public values.
 * @property {string} [caveat] What a reader might wrongly take it to establish.
 * @property {string} [secret] What the prover knows, and the statement does not show.
 */

/**
 * @param {Statement} it
 * @returns {Description}
 */
function describe(it) {
  switch (it.kind) {
    case "chain":
      return {
        says: `Applying ${proper(it.hash)} ${counted(it.steps, "time")} leads from this start to this end.`,
        values: [fields({ Start: code(it.start), End: code(it.end) })],
        caveat: "It does not say how long that took.",
      };
    case "entries":
      return {
        says: `A Solana proof of history of ${counted(it.entries.length, "entry", "entries")} leads from this start to this end.`,
        values: [
          fields({ Start: code(it.start), End: code(it.end) }),
          list(it.entries, ({ num_hashes, mixin, hash }) =>
            fields({
              Hashes: numeral(num_hashes),
              "Mix-in": mixin && code(mixin),
              Result: code(hash),
            }),
          ),
        ],
        caveat: "It does not say that a mix-in stands for any transactions.",
      };
    case "hash": {
      const which = it.messages.length === 1 ? "this length and" : "these lengths and";
      return {
        says: `The prover knows ${counted(it.messages.length, "file")} with ${which} ${proper(it.hash)} digest${it.messages.length === 1 ? "" : "s"}.`,
        values: [
          list(it.messages, ({ name, length, digest }) =>
            fields({
              Name: name && fileName(name),
              Length: counted(length, "byte"),
              Digest: code(digest),
            }),
          ),
        ],
        caveat: "A name is only the prover's label, and proves nothing.",
        secret: "the files' contents",
      };
    }
    case "excerpt":
      return {
        says: `A file with this length and ${proper(it.hash)} digest has these bytes at these offsets.`,
        values: [
          fields({ Length: counted(it.length, "byte"), Digest: code(it.digest) }),
          list(it.ranges, ({ offset, bytes }) =>
            fields({ [`At ${numeral(offset)}`]: content(bytes) }),
          ),
        ],
        caveat: "It says nothing of the bytes around them, which may change what they mean.",
        secret: "the rest of the file",
      };
    case "merkle-tree":
      return {
        says: `The prover knows ${counted(it.leaves, "leaf", "leaves")} of a Merkle tree (${proper(it.scheme)}) with this root.`,
        values: [fields({ Root: code(it.root), Depth: it.depth?.toString() })],
        ...(it.scheme !== "ssz-list" && {
          caveat: "Inner nodes can pose as leaves, so the tree may have more leaves than that.",
        }),
        secret: "the leaves",
      };
    case "merkle-paths":
      return {
        says: `A Merkle tree (${proper(it.scheme)}) with this root has ${counted(it.paths.length, "leaf", "leaves")} as listed here.`,
        values: [
          fields({ Root: code(it.root), "Stated size": it.size?.toLocaleString("en") }),
          list(it.paths, ({ leaf, index, depth }) =>
            fields({ Leaf: code(leaf), Place: `index ${numeral(index)}, depth ${depth}` }),
          ),
        ],
        caveat:
          "It does not prove the tree's size. An inner node can pose as a leaf, so check the depth.",
        secret: "the siblings along each path",
      };
    case "circuit": {
      const hasSecrets = it.rows[0]?.inputs.includes(null);
      const who = hasSecrets ? "The prover knows the inputs marked ? with which the" : "The";
      return {
        says: `${who} circuit gives these outputs, in ${counted(it.rows.length, "row")}.`,
        values: [
          fields({ Circuit: code(it.circuit) }),
          list(it.rows, ({ inputs, outputs }) =>
            fields({
              Inputs: code(inputs.map((input) => input ?? "?").join(", ")),
              Outputs: code(outputs.join(", ")),
            }),
          ),
        ],
        ...(hasSecrets && {
          caveat: "It does not say that rows share a secret input, or that it is the only one.",
          secret: "the inputs marked ?",
        }),
      };
    }
    case "signatures":
      return {
        says: `The prover knows ${counted(it.signatures.length, "valid signature")}, for these keys and messages.`,
        values: [
          list(it.signatures, ({ scheme, public_key, message, context }) =>
            fields({
              Scheme: scheme.startsWith("lean-") ? `${scheme} (a draft)` : scheme,
              "Public key": code(public_key),
              Context: context && content(context),
              Message: content(message),
            }),
          ),
        ],
        caveat: "It does not say whose keys these are, or that a one-time key signed only once.",
        secret: "the signatures",
      };
    case "all": {
      const hiding = it.statements.find((own) => describe(own).secret);
      const secret = hiding && describe(hiding).secret;
      return {
        says: `Each of these ${counted(it.statements.length, "statement")} holds.`,
        values: [list(it.statements, (own) => showClaim(describe(own)))],
        ...(secret && { secret }),
      };
    }
  }
}

/** @param {Description} description */
function showClaim({ says, values, caveat }) {
  return el("div", el("p", says), ...values, caveat ? el("p.quiet", caveat) : "");
}

/**
 * @param {boolean} isZeroKnowledge
 * @param {string | undefined} secret
 */
function showHiding(isZeroKnowledge, secret) {
  if (!secret) {
    const though = isZeroKnowledge ? ", though the proof is zero-knowledge" : "";
    return `There is nothing to hide: all of it follows from the values above${though}.`;
  }
  return isZeroKnowledge
    ? `It hides ${secret}. The proof is zero-knowledge, so it shows only what is above, provided that its maker's randomness was good.`
    : `It hides nothing. The proof is not zero-knowledge, so it may leak ${secret}.`;
}

const FOLDED =
  "It is folded: it proves that other proofs verify. That keeps the bits only under an assumption about its hash function, which is usual but unproven.";

/** @param {Report} report */
export function showReport(report) {
  const description = describe(report.statement);
  const { format, profile, pcs, commit_hash, segments, bit_order } = report;
  const bits = Math.floor(report.security_bits);
  const made = [
    `Format ${format}`,
    `profile ${profile}`,
    `${proper(pcs)} with ${proper(commit_hash)}`,
    counted(segments, "segment"),
  ];
  const first = bit_order === "msb" ? "highest" : "lowest";
  return [
    el("h2", "What it proves"),
    showClaim(description),
    bit_order ? el("p.quiet", `Values are in hex, with the ${first} bit on the first wire.`) : "",
    el("h2", "What it hides"),
    el("p", showHiding(report.zero_knowledge, description.secret)),
    el("h2", "How secure it is"),
    el(
      "p",
      el("strong", `${bits} bits.`),
      " To prove something false, a cheat is expected to need about 2",
      el("sup", `${bits}`),
      " hashes.",
    ),
    report.folded ? el("p", FOLDED) : "",
    el("p.quiet", `${made.join(", ")}.`),
  ];
}
