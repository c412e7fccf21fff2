"""Folding segments, and joining proofs."""

from pathlib import Path

import flock_snark as flock
import pytest
from support import START, made, sha256


@pytest.fixture(scope="module")
def foldable() -> list[bytes]:
    return [flock.prove_hash("sha256", it, foldable=True, segment_size=8) for it in (b"a", b"b")]


def test_segments_fold_unless_that_is_declined() -> None:
    options: flock.Options = {"format": 2, "segment_size": 512}
    shares: list[float] = []
    folded = flock.prove_chain("blake3", START, 600, **options | {"progress": shares.append})
    apart = flock.prove_chain("blake3", START, 600, **options | {"no_fold": True})
    reports = [flock.verify(proof) for proof in (folded, apart)]
    assert [(it.folded, it.segments) for it in reports] == [(True, 2), (False, 2)]
    assert shares == sorted(set(shares)) and shares[-1] == 1


def test_fold_joins_bytes_and_paths_as_the_binary_does(
    foldable: list[bytes], tmp_path: Path
) -> None:
    paths = [tmp_path / "a.proof", tmp_path / "b.proof"]
    for path, proof in zip(paths, foldable, strict=True):
        path.write_bytes(proof)
    shares: list[float] = []
    joined = flock.fold([foldable[0], paths[1]], progress=shares.append)
    assert joined == made("fold", *paths)
    assert shares == [0, 1]

    statements = [flock.verify(proof).statement for proof in foldable]
    report = flock.verify(joined, statement={"kind": "all", "statements": statements})
    assert (report.folded, report.foldable) == (True, False)
    assert statements[1]["messages"][0]["digest"] == sha256(b"b").hex()


def test_what_cannot_be_folded_is_named(foldable: list[bytes]) -> None:
    with pytest.raises(flock.InputError, match=r"^proofs\[1\]: .* not made with `foldable`"):
        flock.fold([foldable[0], flock.prove_hash("sha256", b"b")])
    with pytest.raises(flock.Rejected, match=r"^proofs\[0\]: .* ends early"):
        flock.fold([foldable[0][:-1], foldable[1]])
    for too_few in foldable[:1], foldable[:0]:
        with pytest.raises(flock.InputError, match="at least two"):
            flock.fold(too_few)
    with pytest.raises(flock.InputError, match="`foldable` needs `segment_size`"):
        flock.prove_hash("sha256", b"a", foldable=True)
    with pytest.raises(flock.InputError, match="exclude each other"):
        flock.prove_hash("sha256", b"a", foldable=True, no_fold=True, segment_size=8)
