// The package's entry point, which finds the WebAssembly module beside itself.

import { caller, verifier } from "./core.js";

export { Rejected } from "./core.js";

export const verify = verifier(caller(load));

async function load() {
  const url = new URL("./flock.wasm", import.meta.url);
  if (url.protocol === "file:") {
    // The name is in a variable so that a bundler for browsers does not look for it.
    const name = "node:fs/promises";
    const { readFile } = await import(/* webpackIgnore: true */ /* @vite-ignore */ name);
    return readFile(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: status ${response.status}`);
  return response.arrayBuffer();
}
