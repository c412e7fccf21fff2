"""The rows of messages and Merkle nodes: "Instances and rules" in docs/statements.md."""

import struct
from collections import defaultdict
from collections.abc import Hashable
from math import isqrt

from .encoding import Unsupported, ceil_div, ceil_log, u32, u64
from .rules import Families, Place, Row

MOST_INSTANCES = 2**18
"""This verifier's own limit, because it lists every row of a statement."""

CIRCUITS = {"sha256": "sha256", "blake3": "blake3", "keccak256": "keccak-f", "sha3-256": "keccak-f"}
"""The circuit of each hash."""

SCHEMES = {
    "sha256": ("sha256", 2),
    "blake3": ("blake3", 1),
    "keccak256": ("keccak-f", 1),
    "openzeppelin": ("openzeppelin", 1),
    "rfc6962": ("sha256", 2),
    "bitcoin": ("sha256", 3),
    "ssz-list": ("sha256", 2),
}
"""The circuit of each Merkle scheme, and its instances for one node."""

IV = [isqrt(prime << 64) % 2**32 for prime in (2, 3, 5, 7, 11, 13, 17, 19)]
CHUNK_START, CHUNK_END, PARENT, ROOT = 1, 2, 4, 8


def at_input(instance: int, byte: int) -> Place:
    return Place(instance, False, 8 * byte)


def at_output(instance: int, byte: int = 0) -> Place:
    return Place(instance, True, 8 * byte)


def message_byte(hash_name: str) -> int:
    """Where a message starts among the inputs of its first instance."""
    return 32 if hash_name in ("sha256", "blake3") else 0


def check_size(instances: int) -> None:
    if instances > MOST_INSTANCES:
        raise Unsupported(f"the statement has more than {MOST_INSTANCES} instances")


def message_instances(hash_name: str, length: int) -> int:
    if hash_name == "sha256":
        return ceil_div(length + 9, 64)
    if hash_name == "blake3":
        return max(1, ceil_div(length, 64)) + max(1, ceil_div(length, 1024)) - 1
    return length // 136 + 1


def block_instance(hash_name: str, block: int) -> int:
    """Which of a message's instances takes in this block."""
    chunk = block // 16
    return block + chunk - chunk.bit_count() if hash_name == "blake3" else block


class Rows:
    """Collects the rows of a statement."""

    def __init__(self) -> None:
        self.families: Families = defaultdict(list)

    def add(self, value: bytes, *places: Place, family: Hashable = None) -> None:
        self.families[family].append(Row(places, 8 * len(value), value))

    def repeat(self, pattern: "Rows", count: int, spacing: int) -> None:
        """Makes a family of each row of the pattern, over all steps or nodes."""
        for row in (row for rows in pattern.families.values() for row in rows):
            for shift in range(0, count * spacing, spacing):
                places = (p._replace(instance=p.instance + shift) for p in row.places)
                self.add(row.value, *places, family=row)

    def message(self, hash_name: str, first: int, length: int) -> None:
        if hash_name == "sha256":
            self._sha256(first, length)
        elif hash_name == "blake3":
            self._blake3(first, 0, length, ROOT)
        else:
            self._sponge(first, length, 0x01 if hash_name == "keccak256" else 0x06)

    def passage(self, hash_name: str, offset: int, data: bytes) -> None:
        """Pins some bytes of the message that starts at instance 0."""
        is_sponge = CIRCUITS[hash_name] == "keccak-f"
        size, at, end = 136 if is_sponge else 64, offset, offset + len(data)
        while at < end:
            block, inside = divmod(at, size)
            lengths = (size, 128, 64, 32, 16, 8, 4, 2, 1)
            length = next(
                n for n in lengths if inside % n == 0 and n <= min(end - at, size - inside)
            )
            i, byte = block_instance(hash_name, block), message_byte(hash_name) + inside
            previous = [at_output(i - 1, byte)] if is_sponge and block else []
            self.add(data[at - offset :][:length], *previous, at_input(i, byte))
            at += length

    def _sha256(self, first: int, length: int) -> None:
        padding = b"\x80" + bytes(-(length + 9) % 64) + (8 * length).to_bytes(8, "big")
        self.add(struct.pack(">8I", *IV), at_input(first, 0))
        for block in range(message_instances("sha256", length)):
            i, used = first + block, max(0, length - 64 * block)
            if block:
                self.add(bytes(32), at_output(i - 1), at_input(i, 0), family=("links", first))
            if used < 64:
                self.add(padding[: 64 - used], at_input(i, 32 + used))
                padding = padding[64 - used :]

    def _sponge(self, first: int, length: int, suffix: int) -> None:
        for block in range(length // 136 + 1):
            i, used = first + block, min(136, length - 136 * block)
            padded = bytearray(200)
            if used < 136:
                padded[used] ^= suffix
                padded[135] ^= 0x80
            previous = [at_output(i - 1, used)] if block else []
            family = ("links", first) if block and used == 136 else None
            self.add(bytes(padded[used:]), *previous, at_input(i, used), family=family)

    def _blake3(self, first: int, chunk: int, length: int, root: int) -> int:
        """Adds the subtree of `length` bytes from a chunk on, and returns its last instance."""
        if length > 1024:
            half = 2 ** (ceil_log(length) - 1)
            left = self._blake3(first, chunk, half, 0)
            right = self._blake3(left + 1, chunk + half // 1024, length - half, 0)
            parent = right + 1
            self.add(u32(*IV), at_input(parent, 0))
            self.add(bytes(32), at_output(left), at_input(parent, 32))
            self.add(bytes(32), at_output(right), at_input(parent, 64))
            self.add(u64(0) + u32(64, PARENT | root), at_input(parent, 96))
            return parent
        last = first + message_instances("blake3", length) - 1
        self.add(u32(*IV), at_input(first, 0))
        for i in range(first, last + 1):
            used = min(64, length - 64 * (i - first))
            flags = (CHUNK_START if i == first else 0) | (CHUNK_END | root if i == last else 0)
            self.add(bytes(64 - used) + u64(chunk) + u32(used, flags), at_input(i, 32 + used))
            if i > first:
                self.add(bytes(32), at_output(i - 1), at_input(i, 0))
        return last


class Nodes(Rows):
    """The rows of `count` Merkle nodes, to which a tree or paths add the links."""

    def __init__(self, scheme: str, count: int) -> None:
        super().__init__()
        self.scheme = scheme
        self.circuit, self.size = SCHEMES[scheme]
        self.instances = count * self.size
        check_size(self.instances)
        node = Rows()
        hash_name = "keccak256" if self.circuit in ("keccak-f", "openzeppelin") else self.circuit
        node.message(hash_name, 0, 65 if scheme == "rfc6962" else 64)
        self.left_byte = message_byte(hash_name)
        if scheme == "openzeppelin":
            node.add(b"\0", at_output(0, 200))
        elif scheme == "rfc6962":
            node.add(b"\x01", at_input(0, 32))
            self.left_byte = 33
        elif scheme == "bitcoin":
            node.message("sha256", 2, 32)
            node.add(bytes(32), at_output(1), at_input(2, 32))
        self.repeat(node, count, self.size)

    def child(self, node: int, turn: int) -> list[tuple[Place, int, int]]:
        """Each piece of a child: where the node takes it, and its range of the child's bytes."""
        first = node * self.size
        if turn and self.scheme == "rfc6962":
            return [(at_input(first, 65), 0, 31), (at_input(first + 1, 32), 31, 32)]
        return [(at_input(first, self.left_byte + 32 * turn), 0, 32)]

    def _value(self, node: int, byte: int) -> Place:
        return at_output((node + 1) * self.size - 1, byte)

    def _in_rule_order(self, value: bytes) -> bytes:
        return value[::-1] if self.scheme == "bitcoin" else value

    def link(self, node: int, turn: int, child: int, level: int | None = None) -> None:
        """With a level, the link belongs to that level's family."""
        for place, start, end in self.child(node, turn):
            family = None if level is None else (level, turn, start)
            self.add(bytes(end - start), self._value(child, start), place, family=family)

    def pin_leaf(self, node: int, turn: int, leaf: bytes) -> None:
        for place, start, end in self.child(node, turn):
            self.add(self._in_rule_order(leaf)[start:end], place)

    def pin_root(self, node: int, root: bytes) -> None:
        self.add(self._in_rule_order(root), self._value(node, 0))

    def pair_with_itself(self, node: int) -> None:
        self.add(bytes(32), at_input(node * self.size, 32), at_input(node * self.size, 64))
