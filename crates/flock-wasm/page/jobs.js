// Runs the verifier in a worker, so that the page answers meanwhile and can abandon the work.

import { byId } from "./dom.js";

/** @import { Answer, Jobs } from "./protocol.js" */

const workerUrl = URL.createObjectURL(
  new Blob([byId("worker").textContent], { type: "text/javascript" }),
);

/** Why a job failed. */
export class JobError extends Error {
  /** @param {{ message: string, isRejection: boolean }} failure */
  constructor({ message, isRejection }) {
    super(message);
    this.isRejection = isRejection;
  }
}

/**
 * Does one job in a worker of its own, which `signal` ends.
 * @template {keyof Jobs} Name
 * @param {AbortSignal} signal
 * @param {Name} name
 * @param {Parameters<Jobs[Name]>} args
 * @returns {Promise<Awaited<ReturnType<Jobs[Name]>>>}
 */
export async function job(signal, name, ...args) {
  signal.throwIfAborted();
  const worker = new Worker(workerUrl);
  try {
    /** @type {Answer<Awaited<ReturnType<Jobs[Name]>>>} */
    const answer = await new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = ({ message }) => reject(new Error(message ?? "the verifier did not start"));
      signal.addEventListener("abort", () => reject(signal.reason));
      worker.postMessage({ module: byId("module").textContent, name, args });
    });
    if ("value" in answer) return answer.value;
    throw new JobError(answer);
  } finally {
    worker.terminate();
  }
}
