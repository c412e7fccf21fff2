// The page: takes a proof and a file, and shows what follows from them.

import { showBytes } from "./bytes.js";
import { compare } from "./compare.js";
import { banner, byId } from "./dom.js";
import { JobError, job } from "./jobs.js";
import { showReport } from "./statement.js";
import { fileName, visible } from "./words.js";

/** @import { Report } from "../package/index.js" */

/** @typedef {"proof" | "file"} Slot */

/** The first bytes of every proof file. */
const MAGIC = "\x89FLOCK";

/** @type {{ proof?: File, file?: File }} */
const chosen = {};

/**
 * The report on the chosen proof, once it is found valid with no circuit.
 * @type {Report | undefined}
 */
let valid;

/** Ends the work on files that are no longer the chosen ones. */
const work = { proof: new AbortController(), file: new AbortController() };

/** @param {Slot} slot */
function restart(slot) {
  work[slot].abort();
  work[slot] = new AbortController();
  return work[slot].signal;
}

/** @param {unknown} error */
function reasonOf(error) {
  const message = error instanceof Error ? error.message : String(error);
  const reason = visible(message.replace(/^the proof: /, ""));
  return `${reason.charAt(0).toUpperCase()}${reason.slice(1)}${reason.endsWith(".") ? "" : "."}`;
}

/**
 * Verifies `proof`. If that takes a circuit, the other file stands for it.
 * @param {File} proof
 * @param {File | undefined} file
 * @param {AbortSignal} signal
 */
async function verdictOn(proof, file, signal) {
  try {
    return { report: await job(signal, "verify", proof), circuit: undefined };
  } catch (error) {
    const lacksCircuit =
      error instanceof JobError && !error.isRejection && error.message.includes("`circuit`");
    if (!lacksCircuit) throw error;
  }
  return file && { report: await job(signal, "verify", proof, { circuit: file }), circuit: file };
}

async function checkProof() {
  const [{ proof, file }, signal] = [chosen, restart("proof")];
  const [verdict, details] = [byId("verdict"), byId("details")];
  valid = undefined;
  checkFile();
  details.replaceChildren();
  if (!proof) return;
  verdict.replaceChildren(banner("busy", "Checking…", fileName(proof.name)));
  try {
    const found = await verdictOn(proof, file, signal);
    if (!found) {
      const advice = "This proof is about a circuit. Drop the circuit's file beside it.";
      return verdict.replaceChildren(banner("unsure", "Not checked yet", advice));
    }
    const { report, circuit } = found;
    const inspection = await job(signal, "inspect", proof, { circuit });
    const advice = "Read what it proves, and see that this is what you were promised.";
    verdict.replaceChildren(banner("good", "The proof is valid", advice));
    details.replaceChildren(...showReport(report), ...showBytes(inspection));
    if (circuit) {
      const sentence = [fileName(circuit.name), " is the circuit that the proof is about."];
      return byId("comparison").replaceChildren(banner("good", "This is the file", ...sentence));
    }
    valid = report;
    checkFile();
  } catch (error) {
    if (signal.aborted) return;
    verdict.replaceChildren(
      error instanceof JobError && error.isRejection
        ? banner("bad", "The proof is rejected", reasonOf(error))
        : banner("unsure", "The proof could not be checked", reasonOf(error)),
    );
  }
}

async function checkFile() {
  const [{ file }, signal, comparison] = [chosen, restart("file"), byId("comparison")];
  if (!valid || !file) return comparison.replaceChildren();
  comparison.replaceChildren(banner("busy", "Comparing…", fileName(file.name)));
  const answer = await compare(valid.statement, file, (hash) =>
    job(signal, "digest", hash, file),
  ).catch((error) => banner("unsure", "The file could not be read", reasonOf(error)));
  if (!signal.aborted) comparison.replaceChildren(answer);
}

/** @param {{ proof?: File, file?: File }} files */
function choose(files) {
  Object.assign(chosen, files);
  for (const [slot, file] of Object.entries(files)) {
    byId(`${slot}-name`).replaceChildren(fileName(file.name));
  }
  if (files.proof || !valid) checkProof();
  else checkFile();
}

/** @param {File} file */
async function looksLikeProof(file) {
  const start = await file
    .slice(0, MAGIC.length)
    .arrayBuffer()
    .catch(() => new ArrayBuffer());
  return String.fromCharCode(...new Uint8Array(start)) === MAGIC;
}

/**
 * One file goes where it is dropped. Two, or one outside the zones, go by what they are.
 * @param {File[]} files
 * @param {Slot | undefined} slot
 */
async function takeDrop(files, slot) {
  const [first, second] = files;
  if (!first) return;
  if (files.length > 2) {
    const advice = "Drop one proof and at most one file. These were not read.";
    restart("file");
    return byId("comparison").replaceChildren(banner("unsure", "Too many files", advice));
  }
  if (!second)
    return choose({ [slot ?? ((await looksLikeProof(first)) ? "proof" : "file")]: first });
  const isInOrder = await looksLikeProof(first);
  choose(isInOrder ? { proof: first, file: second } : { proof: second, file: first });
}

const SLOTS = /** @type {const} */ (["proof", "file"]);

/**
 * Marks the zone that a drag is over, and returns its slot.
 * @param {EventTarget | null} target
 */
function hover(target) {
  const zone = (/** @type {Slot} */ slot) => byId(`${slot}-zone`);
  const over = SLOTS.find((slot) => target instanceof Node && zone(slot).contains(target));
  for (const slot of SLOTS) zone(slot).classList.toggle("over", slot === over);
  return over;
}

for (const slot of SLOTS) {
  const input = /** @type {HTMLInputElement} */ (byId(slot));
  input.addEventListener("change", () => {
    const file = input.files?.[0];
    // Or choosing the same name again, after the file has changed, would do nothing.
    input.value = "";
    if (file) choose({ [slot]: file });
  });
}
addEventListener("dragover", (event) => {
  event.preventDefault();
  hover(event.target);
});
addEventListener("dragleave", () => hover(null));
addEventListener("drop", (event) => {
  event.preventDefault();
  takeDrop([...(event.dataTransfer?.files ?? [])], hover(event.target));
  hover(null);
});
