// The worker: it takes one job, with the WebAssembly module in base64, and answers it.

import { caller, circuitOf, contents, Rejected, verifier } from "../package/core.js";

/** @import { Jobs } from "./protocol.js" */

/** A file is hashed in pieces of this size, so it may be larger than memory. */
const PIECE_BYTES = 2 ** 22;

/** @param {Blob} file */
function streamOf(file) {
  let [start, rest] = [0, new Uint8Array()];
  return {
    /** @param {Uint8Array} buffer */
    fill(buffer) {
      if (rest.length === 0) {
        const piece = file.slice(start, start + PIECE_BYTES);
        rest = new Uint8Array(new FileReaderSync().readAsArrayBuffer(piece));
        start += rest.length;
      }
      const taken = rest.subarray(0, buffer.length);
      buffer.set(taken);
      rest = rest.subarray(taken.length);
      return taken.length;
    },
  };
}

/** @param {string} text */
function fromBase64(text) {
  const binary = atob(text);
  return new Uint8Array(binary.length).map((_, at) => binary.charCodeAt(at));
}

self.onmessage = async ({ data: { module, name, args } }) => {
  const call = caller(async () => fromBase64(module));
  /** @type {Jobs} */
  const jobs = {
    verify: verifier(call),
    async inspect(proof, options) {
      const [bytes, circuit] = [await contents(proof, "the proof"), await circuitOf(options)];
      return call((it) => it.inspect(bytes, circuit));
    },
    digest: (hash, file) => call((it) => it.digest(hash, streamOf(file))),
  };
  try {
    postMessage({ value: await Reflect.apply(Reflect.get(jobs, name), undefined, args) });
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    postMessage({ message, isRejection: error instanceof Rejected });
  }
};
