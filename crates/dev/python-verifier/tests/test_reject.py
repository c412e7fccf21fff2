"""Damaged proofs and false statements are rejected. `File` repairs the checksums."""

from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate

import pytest
from support import (
    File,
    batch,
    chain,
    evaluations,
    flip,
    hashes,
    paths,
    reject,
    tree,
    value,
    verify,
)

from flock_verifier.encoding import Rejected, Unsupported, string, u64
from flock_verifier.transcript import Transcript


def message_offsets(file: File) -> list[int]:
    """Where each message starts in a valid file's only proof."""
    lengths: list[int] = []
    receive = Transcript.receive

    def record(transcript: Transcript, length: int) -> bytes:
        lengths.append(length)
        return receive(transcript, length)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Transcript, "receive", record)
        verify(bytes(file))
    return sorted(set(accumulate(lengths, initial=0)))[:-1]


def fix_challenges(patch: pytest.MonkeyPatch, file: File) -> Callable[[File], str]:
    """Returns a function that says why a changed file fails under this one's challenges.

    Ordinarily any change gives other challenges, and the next check fails whatever it is. With the
    challenges fixed, only a check that reads the changed value can notice.
    """
    honest: list[bytes] = []
    absorb = Transcript.absorb

    def record(transcript: Transcript, message: bytes) -> None:
        honest.append(message)
        absorb(transcript, message)

    patch.setattr(Transcript, "absorb", record)
    verify(bytes(file))

    def reason(changed: File) -> str:
        replay = iter(honest)
        patch.setattr(Transcript, "absorb", lambda transcript, _: absorb(transcript, next(replay)))
        with pytest.raises(Rejected) as failure:
            verify(bytes(changed))
        return str(failure.value)

    return reason


@pytest.mark.parametrize("options", [(), ("--profile=secure", "--commit-hash=sha256")])
def test_damage_to_each_message(options: tuple[str, ...]) -> None:
    file = File.read(evaluations(3, *options).data)
    for offset in message_offsets(file):
        reject(file.with_first_segment(proof=flip(file.segments[0].proof, offset)))


def test_each_check_rejects_by_itself(monkeypatch: pytest.MonkeyPatch) -> None:
    file = File.read(evaluations(3).data)
    offsets = message_offsets(file)
    reason = fix_challenges(monkeypatch, file)
    damaged = (file.with_first_segment(proof=flip(file.segments[0].proof, i)) for i in offsets)
    assert set(map(reason, damaged)) == {
        "the zerocheck fails",
        "the glue fails",
        "the lincheck fails",
        "the claim on the cells fails",
        "a nonce lacks its work",
        "the columns do not give the root",
        "the residual fails a query",
        "the opening fails",
    }


@pytest.mark.parametrize(
    ("make", "offset"),
    [
        pytest.param(lambda: chain("blake3", 3).data, 35, id="chain-start"),
        pytest.param(lambda: chain("blake3", 3).data, -1, id="chain-end"),
        pytest.param(lambda: hashes("blake3", [70]).data, 34, id="length"),
        pytest.param(lambda: hashes("blake3", [70]).data, -2, id="digest"),
        pytest.param(lambda: tree("blake3", 2).data, -1, id="root"),
        pytest.param(lambda: paths("blake3", 4, [2], False).data, -17, id="leaf"),
        pytest.param(lambda: paths("blake3", 4, [2], False).data, -16, id="index"),
        pytest.param(lambda: evaluations(3).data, -1, id="output"),
        pytest.param(lambda: batch("--public"), -1, id="batch"),
    ],
)
def test_false_statements(
    monkeypatch: pytest.MonkeyPatch, make: Callable[[], bytes], offset: int
) -> None:
    file = File.read(make())
    false = replace(file, statement=flip(file.statement, offset))
    reject(false, "the zerocheck fails")
    assert fix_challenges(monkeypatch, file)(false) == "the glue fails"


def test_false_statements_without_instances() -> None:
    file = File.read(chain("blake3", 0).data)
    reject(replace(file, statement=flip(file.statement, -1)), "different ends")
    file = File.read(paths("sha256", 1, [0], False).data)
    reject(replace(file, statement=flip(file.statement, -17)), "not the root")


def test_a_changed_name() -> None:
    file = File.read(hashes("blake3", [70]).data)
    reject(replace(file, statement=file.statement[:-1] + b"\1" + string(b"a")), "zerocheck")


def test_changed_headers() -> None:
    file = File.read(evaluations(3).data)
    assert bytes(file) == evaluations(3).data
    reject(replace(file, names=("slim", "ligerito", "blake3")), "zerocheck")
    reject(replace(file, names=("fast", "ligerito", "sha256")), "zerocheck")
    reject(replace(file, names=("weak", "ligerito", "blake3")), "unknown")
    reject(replace(file, instances=4), "miscounts")
    reject(replace(file, segment_size=0), "out of range")
    reject(replace(file, segment_size=4), "out of range")
    reject(replace(file, statement=file.statement + b"\0"), "left over")
    reject(replace(file, statement=flip(file.statement, 20)), "another circuit")
    reject(replace(file, shard=b"\1" + u64(0, 1)), "shard")


def test_wrong_lengths() -> None:
    file = File.read(evaluations(40).data)
    proof = file.segments[0].proof
    reject(file.with_first_segment(proof=proof[:-1]), "the proof ends early")
    reject(file.with_first_segment(proof=proof + b"\0"), "the proof has bytes left over")
    reject(file.with_first_segment(proof=b""), "too short")
    reject(bytes(file) + b"\0", "the file has bytes left over")


def test_damage_without_repair() -> None:
    data = evaluations(3).data
    reject(flip(data, 0), "not a proof file")
    reject(flip(data, 8), "format")
    reject(flip(data, 19), "ends early")
    reject(flip(data, -1), "checksum")


def test_damaged_segments(monkeypatch: pytest.MonkeyPatch) -> None:
    file = File.read(chain("blake3", 2, "--segment-size=1").data)
    first, second = file.segments
    reject(replace(file, segments=[first]), "ends early")
    reject(replace(file, segments=[second, first]), "out of order")
    reject(file.with_first_segment(proof=second.proof), "zerocheck")
    reject(replace(file, segments=[first, replace(second, proof=flip(second.proof, -1))]))
    reject(file.with_first_segment(crossing=b""), "crossing values ends early")
    reject(file.with_first_segment(crossing=bytes(33)), "crossing values has bytes left over")
    false = file.with_first_segment(crossing=value(0))
    reject(false, "zerocheck")
    assert fix_challenges(monkeypatch, file)(false) == "the glue fails"


def test_a_value_that_changes_over_a_skipped_segment() -> None:
    # In a tree of 8 leaves, the link from node 1 to node 3 passes over node 2.
    file = File.read(tree("blake3", 8, "--segment-size=1").data)
    segments = list(file.segments)
    segments[2] = replace(segments[2], crossing=value(0))
    reject(replace(file, segments=segments), "its row skips")


def test_what_is_beyond_this_verifier_gets_no_verdict() -> None:
    with pytest.raises(Unsupported, match="only Ligerito"):
        verify(evaluations(3, "--pcs=basefold").data)
    file = File.read(chain("blake3", 3).data)
    huge = file.statement[:-48] + u64(2**40) + file.statement[-40:]
    with pytest.raises(Unsupported, match="instances"):
        verify(bytes(replace(file, instances=2**40, statement=huge)))
