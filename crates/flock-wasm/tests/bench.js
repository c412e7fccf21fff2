// Times the package under Node, and weighs it. It fails if a figure misses its floor.

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chain, made, SCRATCH, SIGNATURES, scratch, WEB } from "./support.js";

const RUNS = 9;

/**
 * Milliseconds in a new process: of the first call, which also compiles, and of the best.
 * @param {Uint8Array} proof
 * @returns {[number, number]}
 */
function time(proof) {
  const program = `
    import { readFileSync } from "node:fs";
    import { verify } from ${JSON.stringify(pathToFileURL(join(WEB, "index.js")).href)};
    const [proof, times] = [readFileSync("${scratch("timed.proof", proof)}"), []];
    while (times.length < ${RUNS}) {
      const start = performance.now();
      await verify(proof);
      times.push(performance.now() - start);
    }
    console.log(JSON.stringify([times[0], Math.min(...times)]));`;
  const options = { cwd: SCRATCH, encoding: /** @type {const} */ ("utf8") };
  return JSON.parse(execFileSync(process.execPath, [scratch("timed.mjs", program)], options));
}

/**
 * @param {string} name
 * @param {string} figures
 * @param {number} figure
 */
function report(name, figures, figure, floor = Number.POSITIVE_INFINITY) {
  const verdict = figure <= floor ? "within" : "MISSES";
  console.log(name.padEnd(44), figures, Number.isFinite(floor) ? `  ${verdict} ${floor}` : "");
  if (figure > floor) process.exitCode = 1;
}

/** @type {[string, Uint8Array, number?][]} */
const cases = [
  ["The README's chain, format 1", chain(12500, "--format 1")],
  ["The README's chain, format 2", chain(12500, "--format 2"), 50],
  ["The README's chain, zero knowledge", chain(12500, "--zk")],
  ["The README's six signatures", made("prove signatures", SIGNATURES)],
  [
    "The README's chain, folded from 4 segments",
    chain(12500, "--format 2 --segment-size 4096"),
    1000,
  ],
  ["The six, folded from 3 segments", made("prove signatures --segment-size 2", SIGNATURES), 1000],
];
for (const [name, proof, floor] of cases) {
  const [first, best] = time(proof);
  report(name, `first ${first.toFixed(0)} ms, best ${best.toFixed(0)} ms`, best, floor);
}

const packed = execFileSync("npm", ["pack", "--dry-run", "--json", WEB], { encoding: "utf8" });
const kilobytes = JSON.parse(packed)[0].size / 1000;
report("The package, gzipped", `${kilobytes.toFixed(0)} KB`, kilobytes, 350);
