"""Folded proofs: docs/folded-proofs.md and docs/folding-program.md."""
