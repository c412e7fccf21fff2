"""The routines of LMS and HSS: "Schemes" in docs/signature-rules.md."""

from dataclasses import dataclass

from ..encoding import require
from .parts import SHA256, SHAKE256, Family, Place, Set
from .routine import Routine, Slot
from .strings import Bits, be, join, le, rev, xor


class Lms(Family):
    style = 0

    def lms(self, r: Routine, key: Bits, rest: Bits) -> Bits:
        return self.hash.digest(r, key[:128] + rest, self.n)

    def hash_step(self, r: Routine, place: Place, link: Slot) -> Bits:
        return self.lms(r, place.key, place.leaf + link["chain"] + link["from"] + link["received"])

    def hash_node(self, r: Routine, place: Place, fork: Slot) -> Bits:
        return self.lms(r, place.key, fork["big_parent"] + be(0x8383, 2) + fork["children"])

    def tree(self, r: Routine, place: Place, digest: Bits, height: int, width: int) -> Bits:
        index, big = xor(place.leaf, le(2**height, 4)), place.big(r)
        ends = join(self.winternitz(r, big, digest, width))
        key = self.lms(r, place.key, big.leaf + be(0x8080, 2) + ends)
        leaf = self.lms(r, place.key, rev(index) + be(0x8282, 2) + key)
        root, index = self.climb(r, big, 0, leaf, index, height)
        r.zero(xor(index, le(1, 4)))
        return root


FAMILIES = [Lms(SHA256, 32), Lms(SHA256, 24), Lms(SHAKE256, 32), Lms(SHAKE256, 24)]


@dataclass(frozen=True)
class Hss(Set):
    family: Lms
    types: tuple[int, int]
    """The top tree's `i` and `j`."""
    levels: int
    key_bytes: int

    @property
    def shapes(self) -> int:
        return int(20 ** (self.levels - 1))

    def record(self, r: Routine, number: Bits, shape: int) -> None:
        family, n, f = self.family, self.family.n, FAMILIES.index(self.family)
        types = [self.types, *(divmod(shape // 20**at % 20, 4) for at in range(self.levels - 1))]
        key = r.public("key", range(self.key_bytes - 16 - n, self.key_bytes))
        for level, (i, j) in enumerate(types):
            name, root, q = key[:128], key[128:], r.read(4)
            prefix = name + q + be(0x8181, 2) + r.read(n)
            if level + 1 == self.levels:
                digest = family.hash.digest_text(r, prefix, n)
            else:
                key, (next_i, next_j) = r.read(16 + n), types[level + 1]
                codes = be(5 + 5 * f + next_i, 4) + be(1 + 4 * f + next_j, 4)
                digest = family.hash.digest(r, prefix + codes + key, n)
            place = Place.at(number, level, [], rev(q), name)
            r.zero(xor(family.call(r, Lms.tree, place, digest, 5 + 5 * i, 2**j), root))


def read(key: bytes, has_levels: bool) -> Hss:
    header = 4 * has_levels
    levels = int.from_bytes(key[:4]) if has_levels else 1
    f, i = divmod(int.from_bytes(key[header : header + 4]) - 5, 5)
    same, j = divmod(int.from_bytes(key[header + 4 : header + 8]) - 1, 4)
    require(1 <= levels <= 8 and f == same and 0 <= f < 4, "a key has an unknown type")
    require(len(key) == header + 24 + FAMILIES[f].n, "a key has the wrong length")
    return Hss(FAMILIES[f], (i, j), levels, len(key))
