//! Merkle files of every tool: what is read is true, has the root that is asked for and no other, and
//! does not depend on the text's encoding.

use flock_circuits::{Claim, Scheme, Statement, Witness};
use flock_input::Text;
use flock_input::merkle::{self, Options};

use crate::lines;

macro_rules! files {
    ($($name:literal),+) => {
        [$(include_str!(concat!("../../../flock-input/tests/readers/files/", $name))),+]
    };
}

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let [trees, files @ ..] = files!(
        "merkletreejs.jsonl",
        "artifact.sigstore.json",
        "block.hex",
        "claims.json",
        "getblock.json",
        "merkletreejs-proof.json",
        "oz-simple.json",
        "oz-types.json",
        "two-transactions.hex"
    );
    files.into_iter().chain(trees.lines().step_by(2)).map(Vec::from).collect()
}

/// The claim and its root. If `checks`, a short one's witness must satisfy it.
fn read(bytes: &[u8], options: &Options, is_tree: bool, checks: bool) -> Option<(Claim, [u8; 32])> {
    let check = |statement: &dyn Statement, witness: &mut dyn Witness| {
        if checks && statement.count() < 32 {
            let records = witness.next_records(statement.count() as usize).unwrap();
            statement.relation().unwrap().inspect(|relation| relation.check(&records).unwrap());
        }
    };
    if is_tree {
        let (tree, mut witness) = merkle::tree(Text::new(bytes), options).ok()?;
        check(&tree, &mut witness);
        Some((tree.clone().into(), tree.root()))
    } else {
        let (paths, mut witness) = merkle::paths(Text::new(bytes), options).ok()?;
        check(&paths, &mut witness);
        Some((paths.clone().into(), paths.root()))
    }
}

pub(crate) fn check(bytes: &[u8]) -> bool {
    let mut is_taken = false;
    for (&scheme, is_tree) in Scheme::ALL.iter().flat_map(|s| [(s, false), (s, true)]) {
        let options = Options::new(scheme);
        let Some(found @ (_, root)) = read(bytes, &options, is_tree, !is_taken) else { continue };
        let again = |bytes, root| read(bytes, &options.with_root(root), is_tree, false);
        assert_eq!(again(bytes, Some(root)).as_ref(), Some(&found));
        assert_eq!(again(bytes, Some(root.map(|byte| !byte))), None);
        if let Some(text) = str::from_utf8(bytes).ok().filter(|text| !text.contains('\0')) {
            assert_eq!(again(&lines::encodings(text)[bytes.len() % 5], None), Some(found));
        }
        is_taken = true;
    }
    is_taken
}
