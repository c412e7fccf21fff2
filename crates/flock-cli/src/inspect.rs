//! `inspect`: what a file claims, and what its bytes are spent on.

use flock_report::{Inspection, Result};

use crate::args::Inspect;
use crate::console;

pub(crate) fn run(args: &Inspect, json: bool) -> Result<()> {
    let inspection = Inspection::new(&args.proof, args.circuit.as_ref(), &console::listener())?;
    if json {
        return console::print_json(&inspection);
    }
    console::print(|out| {
        inspection.write(out)?;
        writeln!(out, "Nothing was checked: `verify` says whether any of this is true.")
    })
}
