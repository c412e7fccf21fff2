"""Damaged proofs and false statements in format 2 are rejected. `File` repairs the checksums."""

from dataclasses import replace

import pytest
from support import File, chain, evaluations, excerpt, flip, reject, signatures, value, verify

from flock_verifier.encoding import Rejected, u32
from flock_verifier.format_2.transcript import Proof
from flock_verifier.format_2.values import Value


class Replay:
    """Verifies changed files under the challenges of a valid one.

    Ordinarily any change gives other challenges, and the next check fails whatever it is. With the
    challenges fixed, only a check that reads the changed value can notice.
    """

    def __init__(self, file: File) -> None:
        self.file = file
        self.draws: list[list[Value]] = []
        self.offsets: list[int] = []
        """Where each message starts in the first proof."""
        read, draw_after = Proof.read, Proof.draw_after

        def record_read(proof: Proof, count: int) -> list[Value]:
            if count and proof.reader.data == file.segments[0].proof:
                self.offsets.append(proof.reader.offset)
            return read(proof, count)

        def record_draw(proof: Proof, grinding: int, count: int) -> list[Value]:
            self.draws.append(draw_after(proof, grinding, count))
            if grinding and proof.reader.data == file.segments[0].proof:
                self.offsets.pop()  # That was the nonce.
            return self.draws[-1]

        with pytest.MonkeyPatch.context() as recording:
            recording.setattr(Proof, "read", record_read)
            recording.setattr(Proof, "draw_after", record_draw)
            verify(bytes(file))

    def reason(self, changed: File) -> str:
        draws = iter(self.draws)

        def replay(proof: Proof, grinding: int, count: int) -> list[Value]:
            proof.read(min(grinding, 1))
            return next(draws)

        with pytest.MonkeyPatch.context() as patch, pytest.raises(Rejected) as failure:
            patch.setattr(Proof, "draw_after", replay)
            verify(bytes(changed))
        return str(failure.value).removeprefix("the ").removesuffix(" check fails")

    def reasons(self, offsets: list[int]) -> list[str]:
        proof = self.file.segments[0].proof
        return [self.reason(self.file.with_first_segment(proof=flip(proof, i))) for i in offsets]


def test_each_check_rejects_by_itself() -> None:
    replay = Replay(File.read(evaluations(3, "--format=2").data))
    offsets = replay.offsets[:36:3] + replay.offsets[-12::3]
    assert set(replay.reasons(offsets)) == {
        "glue",
        "lincheck",
        "Merkle path",
        "Merkle cap",
        "opening",
    }


def test_hidden_equations_are_checked_by_the_opening() -> None:
    replay = Replay(File.read(evaluations(3, "--zk").data))
    offsets = replay.offsets[1:27:8] + replay.offsets[27:38]
    assert set(replay.reasons(offsets)) == {"opening", "tail", "Merkle path"}


def test_the_bus_is_checked() -> None:
    replay = Replay(File.read(signatures(["lms"]).data))
    assert replay.reasons(replay.offsets[1:4]) == ["bus balance", "bus layer", "bus layer"]
    other_message = replace(replay.file, statement=flip(replay.file.statement, -10))
    assert replay.reason(other_message) == "glue"


def test_nonces() -> None:
    # Under `secure` the last round grinds one bit, so some small nonce shows its work.
    file = File.read(evaluations(3, "--format=2", "--profile=secure").data)
    reject(file.with_first_segment(proof=flip(file.segments[0].proof, -1)), "least nonce")
    file = File.read(evaluations(3, "--zk").data)
    reject(file.with_first_segment(proof=flip(file.segments[0].proof, 0)), "grinding")


@pytest.mark.parametrize("mode", ["--format=2", "--zk"])
def test_wrong_lengths(mode: str) -> None:
    file = File.read(evaluations(3, mode).data)
    proof = file.segments[0].proof
    reject(file.with_first_segment(proof=proof[:-1]), "the proof ends early")
    reject(file.with_first_segment(proof=proof + b"\0"), "the proof has bytes left over")
    reject(file.with_first_segment(sizes=[3]), "takes no sizes")


def test_relabelled_files() -> None:
    plain, hiding = (File.read(evaluations(3, mode).data) for mode in ("--format=2", "--zk"))
    assert bytes(hiding) == evaluations(3, "--zk").data
    reject(replace(plain, flags=hiding.flags))
    reject(replace(hiding, flags=plain.flags))
    reject(replace(plain, flags=u32(2**31)), "unknown flag")
    reject(replace(hiding, names=("fast", "ligerito", "sha256")), "cannot hide")
    reject(replace(plain, format=1, flags=b"").with_first_segment(sizes=None))
    reject(replace(File.read(signatures(["lms"]).data), format=1, flags=b""), "need format 2")


def test_false_excerpts() -> None:
    file = File.read(excerpt("blake3", 70, ["3..9"]).data)
    reject(replace(file, flags=u32(0)), "needs zero knowledge")
    reject(replace(file, statement=flip(file.statement, -21)), "passes the message's end")
    assert Replay(file).reason(replace(file, statement=flip(file.statement, -1))) == "opening"


def test_false_seals() -> None:
    file = File.read(chain("blake3", 2, "--segment-size=1", "--no-fold", "--zk").data)
    reject(file.with_first_segment(crossing=b""), "a seal has the wrong length")
    assert Replay(file).reason(file.with_first_segment(crossing=value(0))) == "opening"


def test_false_sizes_of_signatures() -> None:
    file = File.read(signatures(["lms"]).data)
    hashes, links, forks, steps = file.segments[0].sizes or []
    reject(file.with_first_segment(sizes=[hashes, links + 1, forks, steps]), "counts do not fit")
    reject(file.with_first_segment(sizes=[hashes, links, forks]), "counts do not fit")
    reject(file.with_first_segment(sizes=[hashes, links, forks, 2**20]), "hints do not fit")
    reject(file.with_first_segment(sizes=[hashes, links, forks, steps, 0]), "hints do not fit")
    reject(file.with_first_segment(sizes=[hashes - 1, links - 1, forks, steps - 1]), "check fails")
    reject(replace(file, flags=u32(1) + b"\0"), "not padded")
