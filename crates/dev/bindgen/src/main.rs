//! `flock-bindgen MODULE FOLDER` writes `flock.js` and `flock_bg.wasm`, as `wasm-bindgen --target
//! no-modules` would. That program takes minutes longer to build, for a test runner and a server.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let [module, folder] = &Vec::from_iter(std::env::args_os().skip(1))[..] else {
        bail!("usage: flock-bindgen MODULE FOLDER")
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(module).out_name("flock").no_modules(true)?.omit_default_module_path(true);
    bindgen.remove_name_section(true).remove_producers_section(true).generate(folder)
}
