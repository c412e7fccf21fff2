"""The routines of XMSS and XMSS^MT: "Schemes" in docs/signature-rules.md."""

from dataclasses import dataclass
from itertools import count

from ..encoding import ceil_div, require
from .parts import SHA256, SHA512, SHAKE128, SHAKE256, Family, Place, Set
from .routine import Routine, Slot
from .strings import Bits, be, join, le, rev, word, xor, zeros


class Xmss(Family):
    style = 1

    def domain(self, i: int) -> Bits:
        return be(i, 4 if self.n == 24 else self.n)

    @property
    def has_midstate(self) -> bool:
        return len(self.domain(3)) // 8 + self.n == self.hash.block

    def masked(self, r: Routine, place: Place, words: list[Bits], data: Bits) -> Bits:
        kind, first, second = map(word, words)
        address, n = word(place.layer) + place.tree + kind + place.leaf + first + second, self.n

        def prf(i: int) -> Bits:
            if self.has_midstate:
                return self.hash.resume(r, place.key, address + be(i, 4), n)
            return self.hash.digest(r, self.domain(3) + place.key[: 8 * n] + address + be(i, 4), n)

        key, *masks = map(prf, range(1 + len(data) // (8 * n)))
        return self.hash.digest(r, self.domain(len(masks) - 1) + key + xor(data, join(masks)), n)

    def hash_step(self, r: Routine, place: Place, link: Slot) -> Bits:
        return self.masked(r, place, [zeros(1), link["chain"], link["from"]], link["received"])

    def hash_node(self, r: Routine, place: Place, fork: Slot) -> Bits:
        words = [fork["kind"], fork["level"], fork["big_parent"]]
        return self.masked(r, place, words, fork["children"])

    def layer(self, r: Routine, place: Place, value: Bits, height: int) -> Bits:
        big, levels = place.big(r), count()
        row = self.winternitz(r, big, value, 4)
        while len(row) > 1:
            level, pairs = le(next(levels), 1), range(0, len(row) - 1, 2)
            above = [self.up(r, big, 1, level, le(j, 4), *row[j : j + 2]).result for j in pairs]
            row = above + row[2 * len(above) :]
        return self.climb(r, big.no_leaf(), 2, row[0], place.leaf, height)[0]


FAMILIES = [
    *(Xmss(SHA256, 32), Xmss(SHA512, 64), Xmss(SHAKE128, 32), Xmss(SHAKE256, 64)),
    *(Xmss(SHA256, 24), Xmss(SHAKE256, 32), Xmss(SHAKE256, 24)),
]
SINGLE = [(10, 1), (16, 1), (20, 1)]
MULTI = [(20, 2), (20, 4), (40, 2), (40, 4), (40, 8), (60, 3), (60, 6), (60, 12)]


@dataclass(frozen=True)
class Layers(Set):
    family: Xmss
    height: int
    layers: int

    def record(self, r: Routine, number: Bits, shape: int) -> None:
        family, n, h, d = self.family, self.family.n, self.height, self.layers
        key = r.public("key", range(4, 4 + 2 * n))
        root, key = key[: 8 * n], key[8 * n :]
        if family.has_midstate:
            key = family.hash.midstate(r, family.domain(3) + key)
        big_index = r.read(4 if d == 1 else ceil_div(d * h, 8))
        index = r.hold(rev(big_index))
        r.zero(index[d * h :])
        prefix = family.domain(2) + r.read(n) + root + zeros(n)[len(big_index) :] + big_index
        value = family.hash.digest_text(r, prefix, n)
        for layer in range(d):
            above = index[layer * h :]
            place = Place.at(number, layer, above[h:], above[:h], key)
            value = family.call(r, Xmss.layer, place, value, h)
        r.zero(xor(value, root))


def read(key: bytes, is_multi: bool) -> Layers:
    sizes = MULTI if is_multi else SINGLE
    f, i = divmod(int.from_bytes(key[:4]) - 1, len(sizes))
    require(0 <= f < len(FAMILIES), "a key has an unknown type")
    require(len(key) == 4 + 2 * FAMILIES[f].n, "a key has the wrong length")
    total, layers = sizes[i]
    return Layers(FAMILIES[f], total // layers, layers)
