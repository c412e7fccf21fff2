// What passes between the page and its worker.

import type { Hash, Hex, inspect, verify } from "../package/index.js";

export interface Jobs {
  verify: typeof verify;
  inspect: typeof inspect;
  digest(hash: Hash, file: Blob): Promise<Hex>;
}

export type Answer<T> = { value: T } | { message: string; isRejection: boolean };

declare global {
  /** Only workers have this, and the DOM's types leave it out. */
  class FileReaderSync {
    readAsArrayBuffer(blob: Blob): ArrayBuffer;
  }
}
