mod cheats;
mod plans;
mod recorded;
mod tables;

use flock_pcs::{Parameters, Shape};

use crate::{Plan, level::Level};

fn plan(parameters: &Parameters, shape: Shape) -> Vec<Level> {
    Plan::new(*parameters, shape).levels
}
