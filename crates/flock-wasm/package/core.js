// `verify`, over a WebAssembly module from anywhere. `index.d.ts` documents it.

import { bindings } from "./bindings.js";

/** @import { Engine } from "./bindings.js" */
/** @import * as Api from "./index.js" */

/** A file is held whole in a memory of 32-bit addresses, beside its parsed form. */
const MAX_FILE_BYTES = 2 ** 30;

/** An instance never returns memory, so one that has grown past this is replaced. */
const MAX_KEPT_BYTES = 2 ** 28;

/**
 * The type of each expectation but `circuit`.
 * @type {Record<string, string>}
 */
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
 * @param {ReturnType<typeof caller>} call
 * @returns {typeof Api.verify}
 */
export function verifier(call) {
  return async (proof, expected = {}) => {
    checkKeys(expected);
    const { bitOrder, root, end, requireZk = false, minSecurity } = expected;
    const [bytes, circuit] = [await contents(proof, "the proof"), await circuitOf(expected)];
    return call((it) => it.verify(bytes, circuit, bitOrder, root, end, requireZk, minSecurity));
  };
}

/**
 * Makes the function that does some work in an instance, and unpacks its answer.
 * @param {() => Promise<BufferSource>} load Gives the module's bytes, when they are first needed.
 */
export function caller(load) {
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

/**
 * A misspelled expectation would require nothing, so it is an error.
 * @param {object} options
 */
function checkKeys(options) {
  if (Object.prototype.toString.call(options) !== "[object Object]") {
    throw new TypeError("the options must be an object");
  }
  for (const [key, value] of Object.entries(options)) {
    if (key === "circuit") continue;
    if (!Object.hasOwn(EXPECTATIONS, key)) {
      const known = [...Object.keys(EXPECTATIONS), "circuit"].join(", ");
      throw new TypeError(`unknown option ${JSON.stringify(key)}: expected one of ${known}`);
    }
    if (value !== undefined && (typeof value !== EXPECTATIONS[key] || Number.isNaN(value))) {
      throw new TypeError(`\`${key}\` must be a ${EXPECTATIONS[key]}`);
    }
  }
}

/** @param {Api.Expectations} options */
export async function circuitOf({ circuit }) {
  if (typeof circuit === "string") return new TextEncoder().encode(circuit);
  return circuit === undefined ? undefined : contents(circuit, "the circuit");
}

/**
 * @param {Api.Bytes | Blob} file
 * @param {string} name
 */
export async function contents(file, name) {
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
