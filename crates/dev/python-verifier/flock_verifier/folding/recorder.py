"""The values on which a verifier records itself: "Recording" in docs/folding-program.md."""

from ..encoding import ceil_log, u32
from ..format_2.reduction import POWERS
from ..format_2.values import ONE, ZERO, Number, Value, Words, dot, from_bytes, numbers
from ..hashing import CHUNK_END, CHUNK_START, IV, PARENT, ROOT
from .matrix import COLUMN, SCALED, SUM, Matrix, Size

KEYED = 16


class Recorder:
    def __init__(self, size: Size) -> None:
        self.matrix = Matrix(size)
        self.words = self.compressions = 0
        self.one = self.hint()
        self.bits: dict[int, list[Value]] = {}
        self.towers: dict[int, int] = {}
        """For each wire that was in a block, the column of its tower reading."""
        for _ in range(3):
            self.row(ZERO, ZERO, ZERO)

    def gate(self, kind: int, x: int, y: int = 0) -> "Wire":
        self.matrix.gates.append((kind, x, y))
        return Wire(self, len(self.matrix.gates) - 1)

    def index(self, value: Value) -> int:
        if type(value) is Wire:
            return value.index
        return self.index(self.one * value) if numbers([value]) != [0] else 0

    def hint(self) -> "Wire":
        self.words += 1
        return self.gate(COLUMN, self.words - 1)

    def row(self, a: Value, b: Value, c: Value) -> None:
        for side, value in zip(self.matrix.sides, (a, b, c), strict=False):
            side.append(self.index(value))

    def compress(self, key: Words, block: Words, counter: int, flags: int) -> list[Value]:
        first = 2 ** (self.matrix.size.columns - 1) + 16 * self.compressions
        self.compressions += 1
        tweak = Number(counter | 16 * len(block) << 64 | flags << 96)
        for column, word in enumerate([*key, *block, *[ZERO] * (4 - len(block)), tweak], first):
            self.row(word, ONE, self.gate(COLUMN, column))
        for column, word in enumerate(block, first + 9):
            self.towers[self.index(word)] = column
        return [self.gate(COLUMN, first + 7), self.gate(COLUMN, first + 8)]

    def subtree(self, words: Words, chunk: int, root: int) -> list[Value]:
        """The chaining value of BLAKE3's subtree over some words, which start this chunk."""
        value = from_bytes(u32(*IV))
        if len(words) > 64:
            half = 2 ** (ceil_log(len(words)) - 1)
            left = self.subtree(words[:half], chunk, 0)
            right = self.subtree(words[half:], chunk + half // 64, 0)
            return self.compress(value, left + right, 0, PARENT | root)
        for start in range(0, len(words), 4):
            flags = CHUNK_START * (start == 0) | (CHUNK_END | root) * (start + 4 >= len(words))
            value = self.compress(value, words[start : start + 4], chunk, flags)
        return value

    def finish(self, digest: Words) -> Matrix:
        self.matrix.sides[2][:3] = map(self.index, [ONE, *digest])
        return self.matrix


class Wire(Value):
    __slots__ = ("index", "recorder")

    def __init__(self, recorder: Recorder, index: int) -> None:
        self.recorder, self.index = recorder, index

    def __add__(self, other: Value) -> Value:
        index = self.recorder.index(other)
        return self.recorder.gate(SUM, self.index, index) if index else self

    def __mul__(self, other: Value) -> Value:
        if type(other) is Number:
            if other.bits < 2:
                return self if other.bits else ZERO
            return self.recorder.gate(SCALED, self.index, other.bits)
        product = self.recorder.hint()
        self.recorder.row(self, other, product)
        return product

    def tower(self) -> Value:
        return self.recorder.gate(COLUMN, self.recorder.towers[self.index])

    def split(self, bits: range) -> list[Value]:
        recorder = self.recorder
        if self.index not in recorder.bits:
            own: list[Value] = [recorder.hint() for _ in range(128)]
            for bit in own:
                recorder.row(bit, bit, bit)
            recorder.row(self, ONE, dot(own, POWERS))
            recorder.bits[self.index] = own
        return recorder.bits[self.index][bits.start : bits.stop]

    def hash(self, name: str, key: Words | None, words: Words) -> list[Value]:
        assert name == "blake3"
        if key is None:
            return self.recorder.subtree(words, 0, ROOT)
        return self.recorder.compress(key, words, 0, CHUNK_START | CHUNK_END | ROOT | KEYED)
