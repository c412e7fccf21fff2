"""A function for each built-in statement."""

import operator
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, SupportsIndex, Unpack, cast

from . import _inputs, _native, _options
from ._errors import InputError
from ._inputs import Bytes, File, Value
from ._options import Options


def _prove(kind: str, options: Options, **arguments: object) -> bytes:
    return _native.prove(kind, arguments | _options.native(options))


def prove_chain(
    hash: str, start: Value, steps: int, *, end: Value | None = None, **options: Unpack[Options]
) -> bytes:
    """Proves that applying `hash` to `start`, `steps` times, gives the end that the proof states.

    Args:
        hash: `sha256`, `blake3`, `keccak256`, `sha3-256` or `keccak-f`.
        start: 32 bytes, or 200 for `keccak-f`.
        steps: How many times to apply the hash.
        end: Raise `Rejected`, before proving, if the chain has another end.
    """
    return _prove(
        "chain", options, hash=hash, start=_inputs.value(start), steps=steps, end=_inputs.value(end)
    )


def prove_entries(
    entries: File | Iterable[Mapping[str, Any]] | Mapping[str, Any],
    *,
    start: Value | None = None,
    end: Value | None = None,
    **options: Unpack[Options],
) -> bytes:
    """Proves a Solana proof of history.

    Args:
        entries: A file, or dicts with `num_hashes` and perhaps `mixin` and `hash`.
        start: The hash before the first entry, unless the file states it.
        end: Raise `Rejected`, before proving, if the entries have another end.
    """
    return _prove(
        "entries",
        options,
        entries=_inputs.data("entries", entries),
        start=_inputs.value(start),
        end=_inputs.value(end),
    )


def prove_hash(
    hash: str, messages: File | Iterable[File] | Mapping[str, Bytes], **options: Unpack[Options]
) -> bytes:
    """Proves knowledge of messages with the lengths and digests that the proof states.

    Args:
        hash: `sha256`, `blake3`, `keccak256` or `sha3-256`.
        messages: One or several, each as bytes or a path. A path is streamed, and **the proof shows
            it** as the message's name. A directory stands for the files under it. A dict gives
            names to bytes.
    """
    found: list[_inputs.Native]
    if isinstance(messages, Mapping):
        found = [(name, True, _inputs.contents(name, it)) for name, it in messages.items()]
    else:
        found = _inputs.files("messages", messages)
    return _prove("hash", options, hash=hash, messages=found)


def prove_excerpt(
    hash: str,
    message: File,
    ranges: Iterable[range | tuple[int, int]],
    **options: Unpack[Options],
) -> bytes:
    """Proves that a message with the stated length and digest has some bytes, and hides the rest.

    Args:
        hash: `sha256`, `blake3`, `keccak256` or `sha3-256`.
        message: The whole message.
        ranges: The offsets to show, each as `range(start, stop)` or `(start, stop)`.
    """
    if not options.get("zk", True):
        raise InputError("an excerpt is always zero-knowledge, so `zk` cannot be False")
    return _prove(
        "excerpt",
        options | {"zk": True},
        hash=hash,
        message=_inputs.file("message", message),
        ranges=[_bounds(it) for it in ranges],
    )


def _bounds(given: range | tuple[int, int]) -> tuple[int, int]:
    match given:
        case range(start=start, stop=stop, step=1) if start <= stop:
            return start, stop
        case (start, stop) if not isinstance(given, range) and start <= stop:
            return start, stop
    raise InputError(f"`ranges`: expected (start, stop) with start <= stop, found {given!r}")


def prove_merkle_tree(
    scheme: str,
    leaves: File | Iterable[Value] | Mapping[str, Any],
    *,
    root: Value | None = None,
    depth: int | None = None,
    columns: str | None = None,
    **options: Unpack[Options],
) -> bytes:
    """Proves knowledge of the leaves of a tree with the root that the proof states.

    Args:
        scheme: `sha256`, `blake3`, `keccak256`, `rfc6962`, `bitcoin`, `openzeppelin` or `ssz-list`.
        leaves: Values of 32 bytes; or a table or another tool's tree, as a file or as its dict.
        root: Raise `Rejected`, before proving, if the leaves have another root.
        depth: The levels of an `ssz-list`. By default 32, as in Ethereum's deposit tree.
        columns: The column of a table to read. By default its header decides.
    """
    return _prove(
        "merkle-tree",
        options,
        scheme=scheme,
        leaves=_inputs.data("leaves", leaves),
        root=_inputs.value(root),
        depth=depth,
        columns=columns,
    )


def prove_merkle_paths(
    scheme: str,
    paths: File | Iterable[Mapping[str, Any]] | Mapping[str, Any],
    *,
    root: Value | None = None,
    **options: Unpack[Options],
) -> bytes:
    """Proves that each leaf sits at its index under a root.

    Args:
        scheme: As for `prove_merkle_tree`.
        paths: Dicts with `leaf`, `index` and `siblings`; or a dict with those as `paths`, a `root`
            and perhaps a `size`; or a file, which may be another tool's.
        root: The root, if `paths` has none. Otherwise raise `Rejected` if it has another.
    """
    found = _inputs.data("paths", paths)
    return _prove("merkle-paths", options, scheme=scheme, paths=found, root=_inputs.value(root))


def prove_circuit(
    circuit: File,
    inputs: File | Iterable[Iterable[SupportsIndex | str]],
    *,
    public_inputs: Iterable[int] = (),
    radix: Literal[2, 10, 16] | None = None,
    bit_order: Literal["lsb", "msb"] = "lsb",
    columns: Sequence[str] = (),
    **options: Unpack[Options],
) -> bytes:
    """Proves knowledge of inputs on which a circuit gives the outputs that the proof states.

    Args:
        circuit: A file in Bristol Fashion or the old Bristol format.
        inputs: A table, or rows with an integer for each of the circuit's inputs.
        public_inputs: The inputs that the proof states too, counted from 0.
        radix: The base of values that are text and have no prefix. By default 16.
        bit_order: Which bit of a value is on its first wire. The old AES and SHA need `msb`.
        columns: The columns of a table to read, one for each input. By default its header decides.
    """
    rows = inputs if _inputs.is_file(inputs) else map(_row, cast(Iterable[Any], inputs))
    return _prove(
        "circuit",
        options,
        circuit=_inputs.file("circuit", circuit),
        inputs=_inputs.data("inputs", rows),
        public_inputs=list(public_inputs),
        radix=None if radix is None else str(radix),
        bit_order=bit_order,
        columns=columns,
    )


def _row(values: Iterable[SupportsIndex | str]) -> list[str]:
    """Integers in hex, which means the same in every radix."""
    if isinstance(values, str | Bytes | Mapping) or not isinstance(values, Iterable):
        raise TypeError(f"a row of `inputs` must be a list of values, not {type(values).__name__}")
    return [it if isinstance(it, str) else hex(operator.index(it)) for it in values]


def prove_signatures(
    signatures: File | Iterable[Mapping[str, Any]],
    *,
    scheme: str | None = None,
    **options: Unpack[Options],
) -> bytes:
    """Proves knowledge of a valid hash-based signature for each key and message.

    Args:
        signatures: A list's file, or dicts with `scheme`, `public_key`, `message`, `signature` and
            perhaps `context`, as bytes or in hex. An invalid one raises `Rejected`.
        scheme: The scheme of the rows that name none, such as `lms` or `slh-dsa-sha2-128s`.
    """
    found = _inputs.data("signatures", signatures)
    return _prove("signatures", options, signatures=found, scheme=scheme)
