mod cheats;
mod folding;
mod plans;
