// The worker: it takes one job, with the WebAssembly module in base64, and answers it.

import { functions, Rejected } from "../package/core.js";

/** @import { Jobs } from "./protocol.js" */

/** A file is hashed in pieces of this size, so it may be larger than memory. */
const PIECE_BYTES = 2 ** 22;

/** @param {Blob} file */
function* piecesOf(file) {
  for (let start = 0; start < file.size; start += PIECE_BYTES) {
    yield new FileReaderSync().readAsArrayBuffer(file.slice(start, start + PIECE_BYTES));
  }
}

/** @param {string} text */
function fromBase64(text) {
  const binary = atob(text);
  return new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
}

self.onmessage = async ({ data: { module, name, args } }) => {
  const { verify, inspect, digest } = functions(async () => fromBase64(module));
  /** @type {Jobs} */
  const jobs = { verify, inspect, digest: (hash, file) => digest(hash, piecesOf(file)) };
  try {
    postMessage({ value: await Reflect.apply(Reflect.get(jobs, name), undefined, args) });
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    postMessage({ message, isRejection: error instanceof Rejected });
  }
};
