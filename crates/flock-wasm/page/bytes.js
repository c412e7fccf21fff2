// Where a proof's bytes go, as a table with a bar for each part.

import { el } from "./dom.js";
import { counted, numeral } from "./words.js";

/** @import { Inspection } from "./protocol.js" */

/** @type {Record<string, string>} */
const PURPOSES = {
  statement: "what is claimed",
  commitment: "the digest of the prover's encoded work",
  bus: "shows that the circuits agree",
  "glue and zerocheck": "shows that every gate and rule holds",
  lincheck: "shows that the gates are wired right",
  "opening messages": "tie those checks to the commitment",
  columns: "spot checks of the encoded work",
  paths: "Merkle paths from the spot checks to their roots",
  residual: "the last small piece, sent whole",
  "crossing values": "what one segment hands to the next",
  "carried claims": "what the folding leaves for the verifier to check",
  program: "shows that the folded proofs verify",
  tickets: "what it needs to know of each folded segment",
  circuits: "the shape of the folded segments",
  proofs: "the rest of the argument",
  envelope: "header, lengths and checksums",
};

/** @param {Inspection} inspection */
export function showBytes({ parts, proof_bytes }) {
  const sorted = Object.entries(parts).sort(([, a], [, b]) => b - a);
  const rows = sorted.map(([part, bytes]) => {
    const name = el("th", el("b", `${part[0]?.toUpperCase()}${part.slice(1)} `));
    name.setAttribute("scope", "row");
    name.append(el("span.quiet", PURPOSES[part] ?? ""));
    const [bar, share] = [el("div.bar"), `${((100 * bytes) / proof_bytes).toFixed(1)}%`];
    bar.style.width = share;
    bar.setAttribute("role", "img");
    bar.setAttribute("aria-label", share);
    return el("tr", name, el("td.number", numeral(bytes)), el("td.share", bar));
  });
  return [
    el("h2", `Where its ${counted(proof_bytes, "byte")} go`),
    el("table", el("tbody", ...rows)),
  ];
}
