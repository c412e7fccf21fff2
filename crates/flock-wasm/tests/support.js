// The built package, and proofs that the binary makes for it.

import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

export const CRATES = fileURLToPath(new URL("../..", import.meta.url));
const TARGET = process.env.CARGO_TARGET_DIR ?? join(CRATES, "../target");
export const WEB = resolve(TARGET, "web");
const BINARY = process.env.FLOCK_SNARK ?? resolve(TARGET, "release/flock-snark");

/** @type {typeof import("../package/index.js")} */
export const flock = await import(pathToFileURL(join(WEB, "index.js")).href);

export const SCRATCH = mkdtempSync(join(tmpdir(), "flock-"));
process.on("exit", () => rmSync(SCRATCH, { recursive: true }));

export const START = "45296998a6f8e2a784db5d9f95e18fc23f70441a1039446801089879b08c7ef0";
export const HALF_ADDER = "2 4\n2 1 1\n1 2\n2 1 0 1 2 XOR\n2 1 0 1 3 AND\n";
export const SIGNATURES = join(CRATES, "flock-signatures/examples/signatures.jsonl");

/**
 * Writes a file in the folder where the binary runs, and returns its name.
 * @param {string} name
 * @param {string | Uint8Array} contents
 */
export function scratch(name, contents) {
  writeFileSync(join(SCRATCH, name), contents);
  return name;
}

/** @param {string[]} args */
export function run(...args) {
  const result = spawnSync(BINARY, args, { cwd: SCRATCH, encoding: "utf8" });
  if (result.error) throw result.error;
  return result;
}

/** @param {string[]} args */
function succeed(...args) {
  const { status, stdout, stderr } = run(...args);
  if (status !== 0) throw new Error(`flock-snark ${args.join(" ")}: ${stderr}`);
  return stdout;
}

/**
 * The file that a command writes.
 * @param {string} command Words between spaces.
 * @param {string[]} args More, which may have spaces.
 */
export function made(command, ...args) {
  succeed(...command.split(" "), ...args, "-o", "made.proof");
  return readFileSync(join(SCRATCH, "made.proof"));
}

/** @param {number} steps */
export function chain(steps, options = "") {
  return made(`prove chain --hash sha256 --start ${START} --steps ${steps} ${options}`.trim());
}

/**
 * What the binary prints under `verify --json`.
 * @param {Uint8Array} proof
 * @param {string[]} args
 */
export function printed(proof, ...args) {
  return JSON.parse(succeed("verify", scratch("given.proof", proof), "--json", ...args));
}

/** @param {Uint8Array} proof */
export function damaged(proof, at = proof.length >> 1) {
  return Buffer.from(proof.map((byte, index) => (index === at ? byte ^ 1 : byte)));
}
