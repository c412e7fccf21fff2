/** Bytes in memory. A Node `Buffer` is one. */
export type Bytes = ArrayBuffer | ArrayBufferView;
/** Bytes in lower-case hexadecimal. */
export type Hex = string;
export type Hash = "sha256" | "blake3" | "keccak256" | "sha3-256";

/**
 * Verifies a proof file, and resolves to what `flock-snark verify --json` prints. The work is done on
 * the calling thread, so a page should call this in a worker.
 *
 * A proof carries its statement. Unless `expected` pins that down, check `statement` yourself.
 *
 * It rejects with {@link Rejected} if the proof does not hold or is not the expected one, and with
 * another `Error` if an argument is wrong. Later calls are not affected by either.
 */
export function verify(proof: Bytes | Blob, expected?: Expectations): Promise<Report>;

/** The proof is damaged, does not hold, or is not the expected one. The message says which. */
export class Rejected extends Error {}

/** What a proof must be about. Any other key is an error. */
export interface Expectations {
  /** A Merkle tree or paths with this root, in hex. */
  root?: string | undefined;
  /** A chain or entries with this end, in hex. */
  end?: string | undefined;
  /** The text of the Bristol circuit, without which a `circuit` statement cannot be verified. */
  circuit?: string | Bytes | Blob | undefined;
  /** The order in which the circuit was read. By default either, and the report says which. */
  bitOrder?: "lsb" | "msb" | undefined;
  /** Whether the proof must be zero-knowledge. */
  requireZk?: boolean | undefined;
  /** The fewest bits of security in any round. */
  minSecurity?: number | undefined;
}

export interface Report {
  statement: Statement;
  format: number;
  zero_knowledge: boolean;
  /** Whether one proof stands for all the segments. */
  folded: boolean;
  /** Whether `flock-snark fold` can join it to others. */
  foldable: boolean;
  /** Only for a `circuit` statement. */
  bit_order?: "lsb" | "msb";
  profile: string;
  pcs: string;
  commit_hash: string;
  /** The bits of the weakest round. */
  security_bits: number;
  segments: number;
  proof_bytes: number;
}

export type Statement = SingleStatement | AllStatement;

/** Each of these statements, which are of one kind, holds. */
export interface AllStatement {
  kind: "all";
  statements: SingleStatement[];
}

export type SingleStatement =
  | ChainStatement
  | EntriesStatement
  | HashStatement
  | ExcerptStatement
  | MerkleTreeStatement
  | MerklePathsStatement
  | CircuitStatement
  | SignaturesStatement;

/** `steps` applications of the hash lead from `start` to `end`. */
export interface ChainStatement {
  kind: "chain";
  hash: Hash | "keccak-f";
  start: Hex;
  steps: number;
  end: Hex;
}

/** From `start`, each entry of a Solana proof of history leads to its `hash`. */
export interface EntriesStatement {
  kind: "entries";
  hash: "sha256";
  start: Hex;
  entries: { num_hashes: number; mixin: Hex | null; hash: Hex }[];
  end: Hex;
}

/** The prover knows messages with these lengths and digests. A name is only the prover's label. */
export interface HashStatement {
  kind: "hash";
  hash: Hash;
  messages: { length: number; digest: Hex; name?: string }[];
}

/** A message with this length and digest has these bytes at these offsets. */
export interface ExcerptStatement {
  kind: "excerpt";
  hash: Hash;
  length: number;
  digest: Hex;
  ranges: { offset: number; bytes: Hex }[];
}

/** The prover knows this many leaves with this root. */
export interface MerkleTreeStatement {
  kind: "merkle-tree";
  scheme: string;
  depth?: number;
  leaves: number;
  root: Hex;
}

/** Each leaf sits at its index under the root. A size or an index from 2^53 on is a `bigint`. */
export interface MerklePathsStatement {
  kind: "merkle-paths";
  scheme: string;
  root: Hex;
  size?: number | bigint;
  paths: { leaf: Hex; index: number | bigint; depth: number }[];
}

/** The prover knows the `null` inputs, with which the circuit of this digest gives these outputs. */
export interface CircuitStatement {
  kind: "circuit";
  circuit: Hex;
  rows: { inputs: (Hex | null)[]; outputs: Hex[] }[];
}

/** The prover knows a valid signature for each. */
export interface SignaturesStatement {
  kind: "signatures";
  signatures: { scheme: string; public_key: Hex; message: Hex; context?: Hex }[];
}
