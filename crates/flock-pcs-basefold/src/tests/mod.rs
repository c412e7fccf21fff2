mod cheats;
mod folding;
#[path = "../../../flock-pcs/tests/forger/mod.rs"]
mod forger;
mod parameters;
mod plans;
