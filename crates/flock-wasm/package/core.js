// The package's functions, over a WebAssembly module from anywhere. `index.d.ts` documents them.

import { bindings } from "./bindings.js";

/** @import { Engine } from "./bindings.js" */
/** @import * as Api from "./index.js" */

/** A file is held whole in a memory of 32-bit addresses, beside its parsed form. */
const MAX_FILE_BYTES = 2 ** 30;

/** An instance never returns memory, so one that has grown past this is replaced. */
const MAX_KEPT_BYTES = 2 ** 28;

/** The type of each expectation but `circuit`. */
const EXPECTATIONS = {
  root: "string",
  end: "string",
  bitOrder: "string",
  requireZk: "boolean",
  minSecurity: "number",
};

export class Rejected extends Error {
  /** @override */
  name = "Rejected";
}

/**
 * @param {() => Promise<BufferSource>} load Gives the module's bytes, when they are first needed.
 * @returns {Pick<typeof Api, "verify" | "inspect" | "digest">}
 */
export function functions(load) {
  const call = caller(load);
  return {
    async verify(proof, expected = {}) {
      checkOptions(expected, EXPECTATIONS);
      const { bitOrder, root, end, requireZk = false, minSecurity } = expected;
      const [bytes, circuit] = [await contents(proof, "the proof"), await circuitOf(expected)];
      return call((it) => it.verify(bytes, circuit, bitOrder, root, end, requireZk, minSecurity));
    },

    async inspect(proof, options = {}) {
      checkOptions(options, {});
      const [bytes, circuit] = [await contents(proof, "the proof"), await circuitOf(options)];
      return call((it) => it.inspect(bytes, circuit));
    },

    async digest(hash, message) {
      if (typeof hash !== "string") throw new TypeError("the hash must be a string");
      const stream = new Stream(isBytes(message) ? [message] : message);
      return call((it) => it.digest(hash, stream)).catch((error) => {
        throw stream.error ?? error;
      });
    },
  };
}

/**
 * Makes the function that does some work in an instance, and unpacks its answer.
 * @param {() => Promise<BufferSource>} load
 */
function caller(load) {
  /** @type {WebAssembly.Module | undefined} */
  let module;
  /** @type {{ engine: Engine, memory: WebAssembly.Memory } | undefined} */
  let idle;
  /** @type {Promise<unknown>} */
  let queue = Promise.resolve();

  /** @param {(engine: Engine) => string} work */
  async function run(work) {
    module ??= await WebAssembly.compile(await load());
    const instance = idle ?? instantiate(module);
    // After a trap its heap and stack are in no known state, so only a clean return puts it back.
    idle = undefined;
    let json;
    try {
      json = work(instance.engine);
    } catch (cause) {
      const reason = "it ran out of memory, or the input is too large for 32 bits";
      throw new Error(`the verifier stopped: ${reason}. Try flock-snark itself`, { cause });
    }
    if (instance.memory.buffer.byteLength <= MAX_KEPT_BYTES) idle = instance;

    const answer = JSON.parse(json, (_, value) => (value?.bigint ? BigInt(value.bigint) : value));
    if ("value" in answer) return answer.value;
    throw "rejection" in answer ? new Rejected(answer.rejection) : new Error(answer.error);
  }

  return (/** @type {(engine: Engine) => string} */ work) => {
    const result = queue.then(() => run(work));
    queue = result.then(
      () => {},
      () => {},
    );
    return result;
  };
}

/** @param {WebAssembly.Module} module */
function instantiate(module) {
  const engine = bindings();
  const { memory } = engine.initSync({ module });
  return { engine, memory };
}

/** Pieces of a message, as the module reads them. An error cannot pass through it, so it waits here. */
class Stream {
  /** @type {unknown} */
  error;
  /** @type {Uint8Array} */
  #rest = new Uint8Array();
  #pieces;

  /** @param {Iterable<Api.Bytes>} pieces */
  constructor(pieces) {
    this.#pieces = pieces[Symbol.iterator]();
  }

  /** @param {Uint8Array} buffer */
  fill(buffer) {
    try {
      while (this.#rest.length === 0) {
        const piece = this.#pieces.next();
        if (piece.done) return 0;
        this.#rest = view(piece.value, "the message");
      }
    } catch (error) {
      this.error = error;
      throw error;
    }
    const taken = this.#rest.subarray(0, buffer.length);
    buffer.set(taken);
    this.#rest = this.#rest.subarray(taken.length);
    return taken.length;
  }
}

/**
 * A misspelled expectation would require nothing, so it is an error.
 * @param {object} options
 * @param {Record<string, string>} types
 */
function checkOptions(options, types) {
  if (Object.prototype.toString.call(options) !== "[object Object]") {
    throw new TypeError("the options must be an object");
  }
  for (const [key, value] of Object.entries(options)) {
    if (key === "circuit") continue;
    if (!Object.hasOwn(types, key)) {
      const known = [...Object.keys(types), "circuit"].join(", ");
      throw new TypeError(`unknown option ${JSON.stringify(key)}: expected one of ${known}`);
    }
    if (value !== undefined && (typeof value !== types[key] || Number.isNaN(value))) {
      throw new TypeError(`\`${key}\` must be a ${types[key]}`);
    }
  }
}

/** @param {Api.Expectations} options */
async function circuitOf({ circuit }) {
  if (typeof circuit === "string") return new TextEncoder().encode(circuit);
  return circuit === undefined ? undefined : contents(circuit, "the circuit");
}

/**
 * @param {Api.Bytes | Blob} file
 * @param {string} name
 */
async function contents(file, name) {
  const length = file instanceof Blob ? file.size : view(file, name).length;
  if (length > MAX_FILE_BYTES) {
    throw new RangeError(`${name} has more than 1 GiB, which only flock-snark itself can read`);
  }
  return view(file instanceof Blob ? await file.arrayBuffer() : file, name);
}

/**
 * @param {unknown} value
 * @returns {value is Api.Bytes}
 */
function isBytes(value) {
  // `instanceof` would miss the buffer of another frame, or of a test runner's sandbox.
  const tag = Object.prototype.toString.call(value);
  return ArrayBuffer.isView(value) || tag === "[object ArrayBuffer]";
}

/**
 * @param {unknown} bytes
 * @param {string} name
 */
function view(bytes, name) {
  if (!isBytes(bytes)) throw new TypeError(`${name} must be bytes, such as a Uint8Array`);
  if (!ArrayBuffer.isView(bytes)) return new Uint8Array(bytes);
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
