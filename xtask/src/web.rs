//! `cargo xtask web`: the npm package and the page that verify proofs.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flock_circuits::Hash;

use crate::process::{self, say};
use crate::{cargo, files};

/// The page's modules, each after those that it imports.
const PAGE: [&str; 7] = ["dom", "words", "statement", "compare", "bytes", "jobs", "page"];

pub(crate) fn run() -> Result<()> {
    let root = files::workspace();
    let target = std::path::absolute(
        env::var_os("CARGO_TARGET_DIR").map_or(root.join("target"), PathBuf::from),
    )?;
    let (sources, out) = (root.join("crates/flock-wasm"), target.join("web"));
    let (module, bindings) = bind(&compile(&target, "")?, &target)?;

    for name in ["README.md", "core.js", "index.d.ts", "index.js", "package.json"] {
        files::write(&out.join(name), files::read(&sources.join("package").join(name))?)?;
    }
    for name in ["LICENSE-APACHE", "LICENSE-MIT"] {
        files::write(&out.join(name), files::read(&root.join(name))?)?;
    }
    files::write(&out.join("flock.wasm"), &module)?;
    files::write(&out.join("bindings.js"), &bindings)?;
    let (module, bindings) = bind(&compile(&target, "page")?, &target)?;
    files::write(&out.join("index.html"), page(&sources, &module, &bindings)?)?;
    Ok(say!("Wrote the package and index.html to {}", out.display())?)
}

/// Builds `flock-wasm` with these `features`, and returns the path of its module.
fn compile(target: &Path, features: &str) -> Result<PathBuf> {
    let mut build = Command::new("bash");
    build.current_dir(files::workspace()).env("CARGO_TARGET_DIR", target).arg(".ci/cargo-wasm32");
    build.args(["build", "--locked", "--package", "flock-wasm", "--profile", "web"]);
    build.args(["--features", features]);
    ensure!(build.status().context("cannot start bash")?.success(), "cannot build for WebAssembly");
    Ok(target.join("wasm32/wasm32-unknown-unknown/web/flock_wasm.wasm"))
}

/// The module as JavaScript can call it, and the source of `bindings.js`.
fn bind(module: &Path, target: &Path) -> Result<(Vec<u8>, String)> {
    let folder = tempfile::tempdir()?;
    let mut bindgen = cargo::command();
    bindgen.args(["run", "--locked", "--manifest-path", "crates/dev/bindgen/Cargo.toml"]);
    bindgen.arg("--target-dir").arg(target.join("bindgen")).arg("--").args([module, folder.path()]);
    process::stdout(&mut bindgen)?;
    // The script keeps its instance in a variable. Inside a function, each call has a new one.
    let script = files::read(&folder.path().join("flock.js"))?;
    let bindings = format!("export function bindings() {{\n{script}\nreturn wasm_bindgen;\n}}\n");
    Ok((fs::read(folder.path().join("flock_bg.wasm"))?, bindings))
}

/// One file with everything in it, because a page that is opened from a disk may load no module, no
/// worker and no WebAssembly from there. Its policy allows its own script and style by their digests.
fn page(sources: &Path, module: &[u8], bindings: &str) -> Result<String> {
    let read = |path: &str| files::read(&sources.join(path));
    let modules = PAGE.iter().map(|name| read(&format!("page/{name}.js")));
    let script = join(&modules.collect::<Result<Vec<_>>>()?)?;
    let worker = join(&[bindings.into(), read("package/core.js")?, read("page/worker.js")?])?;
    let style = read("page/style.css")?.replace("\r\n", "\n");
    let digest = |text: &str| STANDARD.encode(Hash::Sha256.digest(text.as_bytes()));
    let parts = [
        ("{script digest}", digest(&script)),
        ("{style digest}", digest(&style)),
        ("/* style */", style),
        ("{worker}", worker),
        ("{module}", STANDARD.encode(module)),
        ("/* script */", script),
    ];
    let template = read("page/index.html")?;
    let (mut page, mut rest) = (String::new(), &template[..]);
    for (mark, part) in parts {
        let (before, after) =
            rest.split_once(mark).with_context(|| format!("index.html lacks {mark}"))?;
        page.extend([before, &part]);
        rest = after;
    }
    Ok(page + rest)
}

/// Modules as one script, in which they share a scope. Each import must be one line.
fn join(modules: &[String]) -> Result<String> {
    let lines = modules.iter().flat_map(|module| module.lines());
    let kept = lines.filter(|line| !line.starts_with("import "));
    let script = Vec::from_iter(kept.map(|line| line.strip_prefix("export ").unwrap_or(line)));
    let script = script.join("\n");
    ensure!(!script.contains("</script") && !script.contains("<!--"), "a script would end early");
    Ok(script)
}
