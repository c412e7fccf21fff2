// Whether a file is one that a statement is about.

import { banner, el } from "./dom.js";
import { counted, fileName, fromHex, proper } from "./words.js";

/** @import { Hash, Statement } from "../package/index.js" */

/**
 * A file that a statement mentions: by its digest, or whole as a signed message.
 * @typedef {{ length: number, role: (string | Node)[] } & ({ hash: Hash, digest: string } | { bytes: string })} Mention
 */

/**
 * @param {Statement} it
 * @param {string} where Which statement it is, if there are several.
 * @returns {Mention[]}
 */
function mentions(it, where = "") {
  switch (it.kind) {
    case "hash":
      return it.messages.map(({ length, digest, name }, index) => ({
        hash: it.hash,
        length,
        digest,
        // Made only for the one that matches, of perhaps millions.
        get role() {
          return [
            `file ${index + 1}${where || " of the proof"}`,
            ...(name ? [", named ", fileName(name)] : ["."]),
          ];
        },
      }));
    case "excerpt":
      return [{ ...it, role: [`the file that the excerpt${where} is from.`] }];
    case "signatures":
      return it.signatures.map(({ message }, index) => ({
        length: message.length / 2,
        bytes: message,
        role: [`the message of signature ${index + 1}${where}.`],
      }));
    case "all":
      return it.statements.flatMap((own, index) => mentions(own, ` of statement ${index + 1}`));
    default:
      return [];
  }
}

/**
 * @param {Statement} statement
 * @param {File} file
 * @param {(hash: Hash) => Promise<string>} digestOf Hashes the file.
 */
export async function compare(statement, file, digestOf) {
  const [all, name] = [mentions(statement), fileName(file.name)];
  if (all.length === 0) {
    return banner(
      "unsure",
      "Nothing to compare",
      "This proof is not about a file, so it says nothing of ",
      name,
      ".",
    );
  }
  const candidates = all.filter(({ length }) => length === file.size);
  /** @type {Map<Hash, string>} */
  const digests = new Map();
  /** @type {Uint8Array | undefined} */
  let own;
  for (const mention of candidates) {
    if ("hash" in mention) {
      if (!digests.has(mention.hash)) digests.set(mention.hash, await digestOf(mention.hash));
      if (digests.get(mention.hash) !== mention.digest) continue;
    } else {
      own ??= new Uint8Array(await file.arrayBuffer());
      if (fromHex(mention.bytes).some((byte, at) => byte !== own?.[at])) continue;
    }
    const how = "hash" in mention ? `length and ${proper(mention.hash)} digest` : "bytes";
    return banner(
      "good",
      "This is the file",
      name,
      ` has the ${how} of `,
      el("span", ...mention.role),
    );
  }
  const why =
    candidates.length === 0
      ? ` has ${counted(file.size, "byte")}, and no file in the proof has that length.`
      : " has the length of a file in the proof, but other contents.";
  return banner("bad", "This is not the file", name, why);
}
