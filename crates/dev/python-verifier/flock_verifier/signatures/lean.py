"""The routines of leanXMSS: "Schemes" in docs/signature-rules.md."""

from dataclasses import dataclass

from .parts import KECCAK256, Chains, Family, Place, Set
from .routine import Routine, Slot
from .strings import Bits, digits, join, le, pad, rev, xor


class Lean(Family):
    style = 3

    def tweak(self, r: Routine, place: Place, kind: int, words: list[Bits], data: Bits) -> Bits:
        index, level, position = words
        address = index + pad(level, 3)[:23] + place.layer[:1] + le(kind, 1)[:5] + position
        return self.hash.digest(r, place.key[:128] + pad(address, 16) + data, 16)

    def hash_step(self, r: Routine, place: Place, link: Slot) -> Bits:
        data = link["received"] + pad(rev(link["chain"]), 16)
        return self.tweak(r, place, 1, [place.leaf, [], link["from"]], data)

    def hash_node(self, r: Routine, place: Place, fork: Slot) -> Bits:
        return self.tweak(r, place, 3, [fork["parent"], fork["next_level"], []], fork["children"])

    def layer(self, r: Routine, place: Place, value: Bits) -> Bits:
        chains = Chains(self, r, place, 2, 0)
        chains.walk(digits(value, 2)[:58])
        r.zero(value[116:])
        r.zero(xor(chains.sum, le(106, 2)))
        r.most_steps += 68
        leaf = self.tweak(r, place, 2, [place.leaf, [], []], join(chains.ends))
        return self.climb(r, place, 0, leaf, place.leaf, 16)[0]


@dataclass(frozen=True)
class TwoLayers(Set):
    family: Lean

    def record(self, r: Routine, number: Bits, shape: int) -> None:
        key, value, index = r.public("key", range(32)), r.public("text", range(32)), r.read(4)
        for layer in range(2):
            place = Place.at(number, layer, [], index[16 * layer :], key[128:])
            digest = self.family.tweak(r, place, 12, [place.leaf, [], []], value + r.read(16))
            value = self.family.call(r, Lean.layer, place, digest)
        r.zero(xor(value, key[:128]))


SET = TwoLayers(Lean(KECCAK256, 16))
