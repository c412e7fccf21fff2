// The types of `bindings.js`, which `cargo xtask web` generates from `src/lib.rs`.

export interface Engine {
  /** Instantiates the module. Nothing else may be called before. */
  initSync(init: { module: WebAssembly.Module }): { memory: WebAssembly.Memory };
  verify(
    proof: Uint8Array,
    circuit: Uint8Array | undefined,
    bitOrder: string | undefined,
    root: string | undefined,
    end: string | undefined,
    requireZk: boolean,
    minSecurity: number | undefined,
  ): string;
  /** Only in the page. */
  inspect(proof: Uint8Array, circuit: Uint8Array | undefined): string;
  /** Only in the page. */
  digest(hash: string, stream: { fill(buffer: Uint8Array): number }): string;
}

/** An engine that shares nothing with any other. */
export function bindings(): Engine;
