"""The keywords that every proving function takes."""

from collections.abc import Callable
from typing import Literal, TypeAlias, TypedDict

Backend: TypeAlias = Literal["portable", "avx2", "avx512", "neon"]


class Options(TypedDict, total=False):
    """How to prove. Each key is the option of `flock-snark prove` by that name, with its default.

    Attributes:
        format: 1, or 2, which is faster and smaller but not frozen. By default 1, unless the
            statement or another option needs 2.
        zk: Zero knowledge: hide all that the statement does not show.
        profile: `fast` and `slim` have 100 bits, and `secure` has 120, or 128 in format 2.
        pcs: The polynomial commitment scheme.
        commit_hash: The hash of the commitment's trees.
        backend: The instruction set. By default, the fastest that this processor has.
        threads: By default every core, but on macOS no efficiency core.
        max_memory: The memory to fill, in bytes or as `"4GiB"`. By default, what proves fastest.
        segment_size: The instances, or signatures, in each segment. By default, as many as fit.
        no_fold: Keep a proof for each segment. Otherwise, in format 2, several fold into one where
            the scheme and the memory allow it.
        foldable: Pad the segments, so that `fold` can join this proof to others of the same kind,
            hash or scheme, and options. It needs `segment_size`, and takes format 2.
        progress: Called on the caller's thread with the share that is done, which rises to 1.
            An exception from it stops the proof, and is raised again.
    """

    format: Literal[1, 2] | None
    zk: bool
    profile: Literal["fast", "slim", "secure"]
    pcs: Literal["ligerito", "basefold"]
    commit_hash: Literal["blake3", "sha256"]
    backend: Backend | None
    threads: int | None
    max_memory: int | str | None
    segment_size: int | None
    no_fold: bool
    foldable: bool
    progress: Callable[[float], object] | None


def native(options: Options) -> dict[str, object]:
    """The options, with those that may be numbers or words as words."""
    return {
        key: str(value) if key in ("format", "max_memory") and value is not None else value
        for key, value in options.items()
    }
