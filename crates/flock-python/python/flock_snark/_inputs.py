"""Python's values as the library's readers take them: a path, or the contents of a file.

Data in lists and dicts becomes JSON, so it gets the checks and the messages that a file does.
"""

import json
import operator
import os
from collections.abc import Iterable, Mapping
from typing import Any, Protocol, TypeAlias, cast

Bytes: TypeAlias = bytes | bytearray | memoryview


class Readable(Protocol):
    """An open file."""

    def read(self) -> bytes: ...


File: TypeAlias = str | os.PathLike[str] | Bytes | Readable
"""A path, or the contents of a file."""

Value: TypeAlias = Bytes | str
"""A digest or a chain's state: its bytes, or those in hex, base58 or base64."""

Native: TypeAlias = str | tuple[str, bool, bytes]
"""A path; or a name, whether a statement records it, and contents."""


def is_file(given: object) -> bool:
    return isinstance(given, str | os.PathLike | Bytes) or hasattr(given, "read")


def files(name: str, given: File | Iterable[File]) -> list[Native]:
    """One file or several, which messages call by their places."""
    several = cast(Iterable[File], [given] if is_file(given) else given)
    return [file(f"{name}[{index}]", it) for index, it in enumerate(several)]


def file(name: str, given: File) -> Native:
    """`given` as a path or as contents. Messages call it `name`."""
    if isinstance(given, str | os.PathLike):
        return os.fsdecode(given)
    return name, False, contents(name, given)


def contents(name: str, given: Bytes | Readable) -> bytes:
    found = given.read() if hasattr(given, "read") else given
    if not isinstance(found, Bytes):
        kind = type(given).__name__
        raise TypeError(f"{name} must be bytes or a file open for bytes, or a path, not {kind}")
    # A copy of all but `bytes`, which another thread could change during the proof.
    return bytes(found)


def data(name: str, given: File | Iterable[Any]) -> Native:
    """The same, but any other value stands for its JSON, with bytes in hex."""
    if is_file(given):
        return file(name, cast(File, given))

    def plain(item: Any) -> object:
        if isinstance(item, Bytes):
            return value(item)
        if isinstance(item, os.PathLike):
            return os.fsdecode(item)
        if isinstance(item, Mapping):
            return dict(item)
        if isinstance(item, Iterable):
            return list(item)
        if hasattr(item, "__index__"):
            return operator.index(item)
        raise TypeError(f"{name} cannot have a value of type {type(item).__name__}")

    # With an item on each line, the line that an error names is the item's number from 1.
    if isinstance(given, Iterable) and not isinstance(given, Mapping):
        text = "[" + ",\n".join(json.dumps(item, default=plain) for item in given) + "]"
    else:
        text = json.dumps(given, default=plain)
    return name, False, text.encode()


def value(given: Value | None) -> str | None:
    return "0x" + given.hex() if isinstance(given, Bytes) else given
