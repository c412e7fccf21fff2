mod cheats;
mod plans;
