"""Proves and verifies the built-in statements of the Flock SNARK.

Each `prove_*` function returns the bytes of a proof file, and takes the keywords of `Options`.
`fold` joins proofs, and `verify` checks one. **Without `zk=True`, a proof can leak its inputs.**

Wherever a file is expected, a `str` or a `Path` names it, and bytes or an open file are its
contents. Remarks on what was skipped, chosen or left unhidden go to the logger `flock_snark`.
Other threads run during a call, and Ctrl-C stops it.
"""

from ._errors import Error, InputError, Rejected
from ._fold import fold
from ._inputs import File, Value
from ._native import VERSION as __version__
from ._options import Options
from ._prove import (
    prove_chain,
    prove_circuit,
    prove_entries,
    prove_excerpt,
    prove_hash,
    prove_merkle_paths,
    prove_merkle_tree,
    prove_signatures,
)
from ._verify import Report, verify

__all__ = [
    "Error",
    "File",
    "InputError",
    "Options",
    "Rejected",
    "Report",
    "Value",
    "__version__",
    "fold",
    "prove_chain",
    "prove_circuit",
    "prove_entries",
    "prove_excerpt",
    "prove_hash",
    "prove_merkle_paths",
    "prove_merkle_tree",
    "prove_signatures",
    "verify",
]
