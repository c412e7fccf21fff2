// What passes between the page and its worker.

import type { Expectations, Hash, Hex, verify } from "../package/index.js";

/** What the page takes from `flock-snark inspect --json`. */
export interface Inspection {
  proof_bytes: number;
  parts: Record<string, number>;
}

export interface Jobs {
  verify: typeof verify;
  inspect(proof: Blob, options: Pick<Expectations, "circuit">): Promise<Inspection>;
  digest(hash: Hash, file: Blob): Promise<Hex>;
}

export type Answer<T> = { value: T } | { message: string; isRejection: boolean };

declare global {
  /** Only workers have this, and the DOM's types leave it out. */
  class FileReaderSync {
    readAsArrayBuffer(blob: Blob): ArrayBuffer;
  }
}
