// Numbers, names and bytes as people read them.

import { el } from "./dom.js";

/** @type {Record<string, string>} */
const PROPER_NAMES = {
  sha256: "SHA-256",
  blake3: "BLAKE3",
  keccak256: "Keccak-256",
  "sha3-256": "SHA3-256",
  "keccak-f": "Keccak-f",
  rfc6962: "RFC 6962",
  bitcoin: "Bitcoin",
  openzeppelin: "OpenZeppelin",
  "ssz-list": "SSZ list",
  ligerito: "Ligerito",
  basefold: "BaseFold",
};

/** How many bytes of a value are shown until more are asked for. */
const BYTES_SHOWN = 4096;

/** @param {string} name */
export function proper(name) {
  return PROPER_NAMES[name] ?? name;
}

/** @param {number | bigint} number */
export function numeral(number) {
  return number.toLocaleString("en");
}

/**
 * @param {number | bigint} number
 * @param {string} one
 */
export function counted(number, one, many = `${one}s`) {
  return `${numeral(number)} ${number === 1 ? one : many}`;
}

/** @param {string} value */
export function code(value) {
  return el("code", value);
}

/**
 * `text` with an escape for each character that could hide, or turn other text around.
 * @param {string} text
 */
export function visible(text) {
  const unseen = /[^\P{C}\n\t]|[\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}]/gu;
  return text.replace(unseen, (c) => `\\u{${c.codePointAt(0)?.toString(16)}}`);
}

/**
 * A name, on one line. In a statement, U+0000 and two digits stand for a byte that is not UTF-8.
 * @param {string} name
 */
export function fileName(name) {
  return el("bdi.text", visible(name.replaceAll("\0", "\\x").replaceAll("\n", "\\n")));
}

/**
 * Bytes as text if they are UTF-8 with no control character but line ends and tabs, and else in hex.
 * @param {string} hex
 */
export function content(hex) {
  const text = asText(hex);
  if (text === "") return el("span.quiet", "empty");
  const show = (/** @type {number} */ bytes) =>
    text === undefined
      ? el("span", el("span.quiet", "in hex: "), code(hex.slice(0, 2 * bytes)))
      : el("bdi.text", visible(text.slice(0, bytes).replaceAll("\r\n", "\n")));
  if ((text?.length ?? hex.length / 2) <= BYTES_SHOWN) return show(BYTES_SHOWN);

  const more = el("button", `Show all ${counted(hex.length / 2, "byte")}`);
  const whole = el("div", show(BYTES_SHOWN), el("p", more));
  whole.tabIndex = -1;
  more.addEventListener("click", () => {
    whole.replaceChildren(show(hex.length));
    whole.focus();
  });
  return whole;
}

/** @param {string} hex */
export function fromHex(hex) {
  const byte = (/** @type {number} */ at) => Number.parseInt(hex.slice(2 * at, 2 * at + 2), 16);
  return new Uint8Array(hex.length / 2).map((_, at) => byte(at));
}

/** @param {string} hex */
function asText(hex) {
  try {
    const text = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(fromHex(hex));
    return /[^\P{Cc}\t\n\r]/u.test(text) ? undefined : text;
  } catch {
    return undefined;
  }
}
