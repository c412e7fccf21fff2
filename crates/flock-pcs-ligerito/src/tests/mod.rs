mod cheats;
mod plans;
mod tables;
