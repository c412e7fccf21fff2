"""The proof of one system: docs/protocol-2.md and docs/zero-knowledge.md.

All of it runs on any kind of `Value`, and multiplies in the order of docs/folding-program.md. So on
numbers it verifies, and on wires it records the program that a folded proof is about.
"""
