//! The verifier with no prover at hand: its ledger, how it cuts statements, and altered stored files.

mod cost;
mod files;
mod ledger;
