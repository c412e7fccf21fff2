//! Runs the Rust examples in the README and the manual as tests.

#![cfg(doctest)]

#[doc = include_str!("../../../../../README.md")]
struct Readme;

#[doc = include_str!("../../../../../docs/adding-a-pcs.md")]
struct AddingAPcs;

#[doc = include_str!("../../../../../docs/writing-a-circuit.md")]
struct WritingACircuit;

#[doc = include_str!("../../../../../docs/several-circuits.md")]
struct SeveralCircuits;
