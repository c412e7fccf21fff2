"""The routines of SLH-DSA: "Schemes" in docs/signature-rules.md."""

from dataclasses import dataclass

from ..encoding import ceil_div
from .parts import SHA256, SHA512, SHAKE256, Family, Hash, Place, Set
from .routine import Routine, Slot
from .strings import Bits, be, join, le, pad, rev, top_digits, word, xor, zeros


class SlhDsa(Family):
    style = 2

    @property
    def wide_hash(self) -> Hash:
        return SHA512 if self.hash == SHA256 and self.n > 16 else self.hash

    def narrow(self, place: Place) -> Place:
        return place._replace(key=place.key[:256]) if self.wide_hash == SHA512 else place

    def wide(self, place: Place) -> Place:
        return place._replace(key=place.key[256:768]) if self.wide_hash == SHA512 else place

    def tweak(self, r: Routine, place: Place, words: list[Bits], data: Bits) -> Bits:
        (kind, x, y), n = words, self.n
        function = self.wide_hash if len(data) > 8 * n else self.hash
        rest = place.leaf + word(x) + word(y) + data
        if function.suffix:
            start = place.key[: 8 * n] + word(place.layer) + zeros(4) + place.tree
            return function.digest(r, start + word(kind) + rest, n)
        return function.resume(r, place.key, place.layer + place.tree + kind + rest, n)

    def hash_step(self, r: Routine, place: Place, link: Slot) -> Bits:
        return self.tweak(r, place, [zeros(1), link["chain"], link["from"]], link["received"])

    def hash_node(self, r: Routine, place: Place, fork: Slot) -> Bits:
        words = [fork["kind"], fork["next_level"], fork["big_parent"]]
        return self.tweak(r, place, words, fork["children"])

    def fors_tree(self, r: Routine, place: Place, index: Bits, height: int) -> Bits:
        leaf = self.tweak(r, self.narrow(place), [le(3, 1), [], rev(index)], r.read(self.n))
        return self.climb(r, self.wide(place), 3, leaf, index, height)[0]

    def layer(self, r: Routine, place: Place, value: Bits, height: int) -> Bits:
        big = place.big(r)
        ends = join(self.winternitz(r, self.narrow(big), value, 4))
        leaf = self.tweak(r, self.wide(big), [le(1, 1), [], []], ends)
        return self.climb(r, self.wide(big).no_leaf(), 2, leaf, place.leaf, height)[0]


@dataclass(frozen=True)
class Hypertree(Set):
    family: SlhDsa
    h: int
    d: int
    a: int
    k: int

    def _digest(self, r: Routine, key: Bits) -> tuple[list[Bits], Bits]:
        """The leaf of each FORS tree, and the index."""
        wide, n, h = self.family.wide_hash, self.family.n, self.h
        picks, tree, leaf = (8 * ceil_div(b, 8) for b in (self.a * self.k, h * (self.d - 1), h))
        length, randomizer = (picks + tree + leaf) // 8, r.read(n)
        m = wide.digest_text(r, randomizer + key, length if wide.suffix else wide.state)
        if not wide.suffix:
            start, blocks = randomizer + key[: 8 * n] + m, range(ceil_div(length, wide.state))
            m = join(wide.digest(r, start + be(j, 4), wide.state) for j in blocks)
        low, high = rev(m[picks + tree : 8 * length]), rev(m[picks : picks + tree])
        index = r.hold(pad(low[:h] + high[: h * (self.d - 1)], 9))
        return top_digits(m[:picks], self.a)[: self.k], index[: h * self.d]

    def record(self, r: Routine, number: Bits, shape: int) -> None:
        family, n, h = self.family, self.family.n, self.h
        public = r.public("key", range(2 * n))
        picks, index = self._digest(r, public)
        key = public[: 8 * n]
        if not family.hash.suffix:
            hashes = dict.fromkeys([SHA256, family.wide_hash])
            key = join([function.midstate(r, pad(key, function.block)) for function in hashes])
        places = [
            Place.at(number, layer, index[layer * h + h :], index[layer * h :][:h], key)
            for layer in range(self.d)
        ]
        fors = places[0].big(r)
        roots = join(
            family.call(r, SlhDsa.fors_tree, fors, pad(pick + le(j, 1), 4), self.a)
            for j, pick in enumerate(picks)
        )
        value = family.tweak(r, family.wide(fors), [le(4, 1), [], []], roots)
        for place in places:
            value = family.call(r, SlhDsa.layer, place, value, h)
        r.zero(xor(value, public[8 * n :]))


SIZES = {
    "128s": (16, 9, 7, 12, 14),
    "128f": (16, 3, 22, 6, 33),
    "192s": (24, 9, 7, 14, 17),
    "192f": (24, 3, 22, 8, 33),
    "256s": (32, 8, 8, 14, 22),
    "256f": (32, 4, 17, 9, 35),
}
SETS = {
    f"slh-dsa-{name}-{size}": Hypertree(SlhDsa(function, n), *rest)
    for name, function in (("sha2", SHA256), ("shake", SHAKE256))
    for size, (n, *rest) in SIZES.items()
}
