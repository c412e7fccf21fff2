"""Joining proofs."""

from collections.abc import Callable, Iterable

from . import _inputs, _native
from ._inputs import File
from ._options import Backend


def fold(
    proofs: Iterable[File],
    *,
    foldable: bool = False,
    circuit: File | None = None,
    backend: Backend | None = None,
    threads: int | None = None,
    progress: Callable[[float], object] | None = None,
) -> bytes:
    """Makes one proof of all that two or more proofs prove. Its statement has the kind `all`.

    It needs no witness. `backend`, `threads` and `progress` are as in `Options`.

    Args:
        proofs: Made with `foldable=True`, and with one kind, hash or scheme, and set of options.
        foldable: Make a larger proof, which can be folded again.
        circuit: The circuit of `circuit` statements.

    Raises:
        Rejected: A proof is damaged, or does not hold.
        InputError: A proof is not foldable, or does not fit the others.
    """
    arguments = {
        "proofs": _inputs.files("proofs", proofs),
        "foldable": foldable,
        "circuit": None if circuit is None else _inputs.file("circuit", circuit),
        "backend": backend,
        "threads": threads,
        "progress": progress,
    }
    return _native.fold(arguments)
