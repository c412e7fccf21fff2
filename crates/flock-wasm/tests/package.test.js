// The package under Node, against the binary.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { reframed, renumbered } from "./frames.js";
import {
  CRATES,
  chain,
  damaged,
  flock,
  HALF_ADDER,
  made,
  printed,
  run,
  SCRATCH,
  SIGNATURES,
  START,
  scratch,
  WEB,
} from "./support.js";

const { verify, Rejected } = flock;
const good = chain(1000);
const sha256 = (/** @type {Uint8Array} */ bytes) => createHash("sha256").update(bytes).digest();

/**
 * @param {Promise<unknown>} promise
 * @param {RegExp} reason
 */
function rejected(promise, reason) {
  return assert.rejects(
    promise,
    (error) => error instanceof Rejected && reason.test(error.message),
  );
}

/**
 * Requires the binary's verdict: its report, or its reason.
 * @param {Buffer} proof
 */
async function agrees(proof, label = "") {
  const { status, stdout, stderr } = run("verify", scratch("the proof", proof), "--json");
  const expected = status === 0 ? JSON.parse(stdout) : stderr.trim();
  const found = await verify(proof).catch(
    (error) => `${error instanceof Rejected ? "rejected" : "error"}: ${error.message}`,
  );
  assert.deepEqual(found, expected, `${label}: ${JSON.stringify({ found, expected })}`);
  return status === 0;
}

test("every stored file of format 1 gets the binary's verdict", async () => {
  const folder = join(CRATES, "flock-verifier/tests/format_1/proofs");
  const names = readdirSync(folder).filter((name) => name !== "circuit.proof");
  const refused = [];
  for (const name of names) {
    if (!(await agrees(readFileSync(join(folder, name)), name))) refused.push(name);
  }
  assert.deepEqual(refused.sort(), ["custom-scheme.proof", "part-with-no-segment.proof"]);
});

test("format 2 gives the binary's reports, for each scheme and kind", async () => {
  const text = scratch("text", "Thirty-two bytes of plain words.".repeat(40));
  const entries = scratch("entries", `[{"num_hashes": 9, "mixin": "${START}"}]`);
  const leaves = scratch("leaves", `${START}\n`.repeat(3));
  const proofs = [
    chain(600, "--format 2 --pcs basefold --commit-hash sha256"),
    chain(1100, "--format 2 --profile secure --segment-size 512 --no-fold"),
    made(`prove chain --hash sha256 --start ${START} --entries ${entries} --format 2`),
    made(`prove hash --hash blake3 ${text} --zk --segment-size 8 --no-fold`),
    made(`prove excerpt --hash keccak256 ${text} --range 3..40`),
    made(`prove merkle-tree --scheme ssz-list --depth 64 ${leaves} --format 2 --profile slim`),
    made("prove signatures", SIGNATURES),
    made("prove signatures --zk", SIGNATURES),
  ];
  for (const [index, proof] of proofs.entries()) {
    assert(await agrees(proof, `proof ${index}`));
  }
});

test("a folded proof gives the binary's report, and a changed one its reason", async () => {
  for (const options of ["--format 2", "--zk"]) {
    const proof = chain(1100, `${options} --segment-size 512`);
    assert((await agrees(proof)) && (await verify(proof)).folded);
    const forged = reframed(proof, (body) => (body.length > 10_000 ? damaged(body) : body));
    assert(!(await agrees(forged)));
  }
});

test("an index past 2^53 keeps every bit", async () => {
  const [index, value] = [2n ** 63n + 2n ** 32n + 1n, Buffer.from(START, "hex")];
  let root = value;
  for (let level = 0n; level < 64n; level++) {
    root = sha256(Buffer.concat((index >> level) & 1n ? [value, root] : [root, value]));
  }
  const path = { leaf: START, index: `${index}`, siblings: Array(64).fill(START) };
  const paths = scratch("paths", JSON.stringify({ root: root.toString("hex"), paths: [path] }));
  for (const format of [1, 2]) {
    const proof = made(`prove merkle-paths --scheme sha256 ${paths} --format ${format}`);
    const { statement } = await verify(proof, { root: root.toString("hex") });
    assert(statement.kind === "merkle-paths");
    assert.deepEqual(statement.paths, [{ leaf: START, index, depth: 64 }]);
  }
});

test("counts that pass 32 bits get the binary's verdict", async () => {
  for (const options of ["--format 1", "--format 2", "--zk", "--format 2 --pcs basefold"]) {
    const proof = chain(1000, options);
    const cuts = [2 ** 18, 2 ** 21, 2 ** 23, 2 ** 28, 2 ** 32 + 1000].map((count) => [
      count,
      count,
    ]);
    for (const [steps = 0, size = 0] of [...cuts, [2 ** 32 + 1000, 1000], [2 ** 40, 2 ** 20]]) {
      const forged = renumbered(proof, 1000, [steps, size, steps]);
      assert(!(await agrees(forged, `${options}, ${steps} by ${size}`)));
    }
  }
});

test("a bad file is rejected, and the module goes on working", async () => {
  const forged = reframed(good, (body, index) => (index === 2 ? damaged(body) : body));
  await rejected(verify(forged), /in segment 0, .* check fails/);
  await rejected(verify(damaged(good)), /damaged/);
  await rejected(verify(good.subarray(0, 5000)), /ends early/);
  await rejected(verify(new Uint8Array()), /not a Flock proof/);
  await rejected(verify(Buffer.from("<html>")), /not a Flock proof/);
  const results = await Promise.allSettled([good, forged, good].map((proof) => verify(proof)));
  assert.deepEqual(
    results.map(({ status }) => status),
    ["fulfilled", "rejected", "fulfilled"],
  );
});

test("an instance that has trapped is replaced", async (context) => {
  /** @type {typeof import("../package/core.js")} */
  const { caller, verifier } = await import(join(WEB, "core.js"));
  const own = verifier(caller(async () => readFileSync(join(WEB, "flock.wasm"))));
  const instantiate = context.mock.method(WebAssembly, "Instance");
  await own(good);
  await own(good);
  assert.equal(instantiate.mock.callCount(), 1);
  // With no room to grow, the copy of a large file cannot be allocated.
  const { memory } = instantiate.mock.calls[0]?.result?.exports ?? {};
  assert(memory instanceof WebAssembly.Memory);
  memory.grow(2 ** 16 - 1 - memory.buffer.byteLength / 2 ** 16);
  await assert.rejects(own(new Uint8Array(2 ** 26)), /the verifier stopped/);
  assert.equal((await own(good)).proof_bytes, good.length);
  assert.equal(instantiate.mock.callCount(), 2);
});

test("each expectation is enforced, and a misspelled one is an error", async () => {
  const { statement, security_bits } = await verify(good);
  assert(statement.kind === "chain");
  await verify(good, { end: statement.end, minSecurity: security_bits, root: undefined });
  await rejected(verify(good, { end: START }), /its end is \w+, which `end` is not/);
  await rejected(verify(good, { root: START }), /has no root/);
  await rejected(verify(good, { requireZk: true }), /`requireZk`/);
  await rejected(verify(good, { minSecurity: 120 }), /120 are required/);
  await rejected(verify(good, { circuit: HALF_ADDER }), /not a circuit/);
  await assert.rejects(verify(good, { end: "xyz" }), { name: "Error", message: /^`end`: / });
  await assert.rejects(verify(good, { minSecurity: Number.NaN }), TypeError);
  // @ts-expect-error: the key is `requireZk`.
  await assert.rejects(verify(good, { require_zk: true }), /unknown option "require_zk"/);
  // @ts-expect-error: a name is not a proof.
  await assert.rejects(verify("tick.proof"), /must be bytes/);
  await assert.rejects(verify(new Uint8Array(2 ** 30 + 1)), RangeError);
});

test("a circuit statement needs its circuit", async () => {
  const circuit = scratch("adder", HALF_ADDER);
  const proof = made(`prove circuit ${circuit} ${scratch("rows", "0 1\n1 1\n")} --bit-order msb`);
  await assert.rejects(verify(proof), { name: "Error", message: /with `circuit`/ });
  const report = await verify(proof, { circuit: HALF_ADDER });
  assert.deepEqual(report, printed(proof, "--circuit", circuit));
  await rejected(verify(proof, { circuit: HALF_ADDER, bitOrder: "lsb" }), /another circuit/);
});

test("bytes may be a buffer, a view into one, or a blob", async () => {
  const padded = Uint8Array.from(Buffer.concat([Buffer.alloc(3), good, Buffer.alloc(5)]));
  const view = new DataView(padded.buffer, 3, good.length);
  for (const proof of [Uint8Array.from(good).buffer, view, new Blob([view])]) {
    assert.equal((await verify(proof)).proof_bytes, good.length);
  }
});

test("the packed archive installs, verifies, and has the crates' version", () => {
  const inScratch = (/** @type {string} */ program, /** @type {string[]} */ ...args) =>
    execFileSync(program, args, { cwd: SCRATCH, encoding: "utf8" }).trim();
  scratch("package.json", "{}");
  const archive = inScratch("npm", "pack", "--silent", WEB);
  assert.equal(archive, `${run("--version").stdout.trim().replace(" ", "-")}.tgz`);
  inScratch("npm", "install", "--silent", "--offline", `./${archive}`);
  const program = `import { verify } from "flock-snark"; import { readFileSync } from "node:fs";
    console.log((await verify(readFileSync("${scratch("good.proof", good)}"))).statement.steps);`;
  assert.equal(inScratch(process.execPath, scratch("user.mjs", program)), "1000");
});
