// A proof file's frames, for tests that change one and keep its checksum right.

import { createHash } from "node:crypto";

/** The magic and the format. */
const PREAMBLE = 12;

/** @param {number | bigint} number */
export function u64(number) {
  return Buffer.from(new BigUint64Array([BigInt(number)]).buffer);
}

/**
 * @param {Buffer} proof
 * @param {(body: Buffer, index: number) => Buffer} change
 */
export function reframed(proof, change) {
  const pieces = [proof.subarray(0, PREAMBLE)];
  for (let at = PREAMBLE, index = 0; at < proof.length; index++) {
    const end = at + 8 + Number(proof.readBigUInt64LE(at));
    const body = change(proof.subarray(at + 8, end), index);
    pieces.push(u64(body.length), body, createHash("sha256").update(body).digest());
    at = end + 32;
  }
  return Buffer.concat(pieces);
}

/**
 * `proof` with the occurrences of a number in its header replaced, in order.
 * @param {Buffer} proof
 * @param {number} old
 * @param {number[]} numbers
 */
export function renumbered(proof, old, numbers) {
  return reframed(proof, (body, index) => {
    const copy = Buffer.from(body);
    let at = 0;
    for (const number of index === 0 ? numbers : []) {
      at = copy.indexOf(u64(old), at);
      if (at < 0) throw new Error(`the header has too few of ${old}`);
      at += u64(number).copy(copy, at);
    }
    return copy;
  });
}
