"""The part that hashes a segment's hidden crossing values: "Cuts" in docs/zero-knowledge.md."""

from dataclasses import replace
from itertools import pairwise

from ..encoding import require
from ..hashing import Rows, at_output, block_instance, message_instances
from ..rules import Row, Rule, Term, grouped

SALT = 32


def sealed_rules(
    ends: list[tuple[list[Row], bytes]], a: int, b: int, part: int
) -> tuple[int, list[Rule]]:
    """The part's count, and the rules of the seals and of the crossing rows.

    `ends` has the rows that cross each end of the segment, and its seal.
    """
    hashes, count = Rows(), 0
    messages: list[tuple[int, dict[Row, int]]] = []
    for rows, seal in ends:
        require(len(seal) == (32 if rows else 0), "a seal has the wrong length")
        offsets, length, first = {}, SALT, count
        for row in rows:
            offsets[row], length = length, length + len(row.value)
        if rows:
            count += message_instances("blake3", length)
            hashes.message("blake3", first, length)
            hashes.add(seal, at_output(count - 1))
        messages.append((first, offsets))
    rules = [
        replace(rule, terms=[replace(term, part=part) for term in rule.terms])
        for rule in grouped(hashes.families, 0, count)
    ]

    for row in sorted({*ends[0][0], *ends[1][0]}, key=Row.key):
        places, size = [(first, at[row]) for first, at in messages if row in at], len(row.value)
        cuts = {cut for _, offset in places for cut in range(-offset % 64, size, 64)}
        value = bytes(size) if row in messages[1][1] else row.value
        for start, end in pairwise(sorted({0, size, *cuts})):
            own = (place for place in row.places if a <= place.instance < b)
            terms = [Term(p.output, p.port + 8 * start, [p.instance - a], 0) for p in own]
            for first, offset in places:
                block, byte = divmod(offset + start, 64)
                instance = first + block_instance("blake3", block)
                terms.append(Term(False, 8 * (32 + byte), [instance], 0, part))
            rules.append(
                Rule(min(row.width, 8 * end) - 8 * start, terms, [value[start:end]], False)
            )
    return count, rules
