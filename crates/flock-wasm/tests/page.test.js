// The page in Chromium, opened from the disk. With SCREENSHOTS set, each test leaves one in that folder.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch } from "./browser.js";
import {
  CRATES,
  chain,
  damaged,
  HALF_ADDER,
  made,
  SIGNATURES,
  START,
  scratch,
  WEB,
} from "./support.js";

/** @import { Page } from "playwright-core" */

const PAGE = pathToFileURL(join(WEB, "index.html")).href;
const [DESKTOP, PHONE] = [900, 320];
const HOSTILE = '<img src=x onerror="document.title=1">\u202e.txt';

const browser = await launch();
after(() => browser.close());

const licence = readFileSync(join(CRATES, "../LICENSE-MIT"));
const excerpt = made(`prove excerpt --hash sha256 ${scratch("licence", licence)} --range 0..11`);

/**
 * A test on a fresh page, which may request nothing else, log no error, and not scroll sideways.
 * @param {string} name
 * @param {number} width
 * @param {(page: Page) => Promise<void>} steps
 */
function onPage(name, width, steps) {
  test(name, async () => {
    const page = await browser.newPage({ viewport: { width, height: 600 } });
    /** @type {string[]} */
    const faults = [];
    page.on(
      "request",
      (it) => it.url() === PAGE || /^blob:/.test(it.url()) || faults.push(it.url()),
    );
    page.on("console", (message) => faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    await page.goto(PAGE);
    await steps(page);
    if (process.env.SCREENSHOTS) {
      const path = join(process.env.SCREENSHOTS, `${name.replace(/\W+/g, "-")}.png`);
      await page.screenshot({ path, fullPage: true });
    }
    assert.deepEqual(faults, []);
    assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    await page.close();
  });
}

/**
 * @param {Page} page
 * @param {string} selector
 * @param {Record<string, Uint8Array | string>} files
 */
async function drop(page, selector, files) {
  const encoded = Object.entries(files).map(([name, it]) => [
    name,
    Buffer.from(it).toString("base64"),
  ]);
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name = "", base64 = ""] of files) {
      transfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], name));
    }
    return transfer;
  }, encoded);
  await page.dispatchEvent(selector, "drop", { dataTransfer });
}

/**
 * Waits for a heading, and returns all the text of the page.
 * @param {Page} page
 * @param {string} name
 */
async function says(page, name) {
  await page.getByRole("heading", { name, exact: true }).waitFor();
  return page.locator("main").innerText();
}

onPage("a good proof is explained, in a worker", DESKTOP, async (page) => {
  const [proof, worker] = [chain(1000), page.waitForEvent("worker")];
  await drop(page, "body", { "tick.proof": proof });
  const text = await says(page, "The proof is valid");
  await worker;
  assert.match(
    text,
    new RegExp(`Applying SHA-256 1,000 times.*${START}.*nothing to hide.*100 bits`, "s"),
  );
  const parts = await page.locator("td.number").allInnerTexts();
  assert.equal(
    parts.reduce((sum, part) => sum + Number(part.replaceAll(",", "")), 0),
    proof.length,
  );
  await drop(page, "body", { licence });
  await says(page, "Nothing to compare");
});

onPage("a damaged proof leaves nothing of the good one before it", PHONE, async (page) => {
  await drop(page, "body", { licence, "good.proof": excerpt });
  await says(page, "This is the file");
  await drop(page, "#proof-zone", { "bad.proof": damaged(excerpt) });
  const text = await says(page, "The proof is rejected");
  assert.match(text, /The file is damaged/);
  assert.doesNotMatch(text, /valid|This is the file|What it proves/);
});

onPage("only the last proof that is dropped counts", DESKTOP, async (page) => {
  const slow = made("prove signatures", SIGNATURES);
  const ended = page.waitForEvent("worker").then((worker) => worker.waitForEvent("close"));
  await drop(page, "#proof-zone", { slow });
  await drop(page, "#proof-zone", { empty: "" });
  await ended;
  assert.match(await says(page, "The proof is rejected"), /not a Flock proof/);
});

onPage("a file is compared by its contents", DESKTOP, async (page) => {
  await drop(page, "#file-zone", { longer: `${licence}\n` });
  await drop(page, "#proof-zone", { "excerpt.proof": excerpt });
  assert.match(await says(page, "This is not the file"), /no file in the proof has that length/);
  await drop(page, "#file-zone", { renamed: licence });
  assert.match(await says(page, "This is the file"), /MIT License.*It hides the rest of the file/s);
  await drop(page, "#file-zone", { licence: damaged(licence) });
  assert.match(await says(page, "This is not the file"), /other contents/);
});

onPage("a large file is hashed to its end", DESKTOP, async (page) => {
  const buffer = Buffer.alloc(2 ** 22 + 1, "pieces");
  await drop(page, "body", { proof: made("prove hash --hash blake3", scratch("large", buffer)) });
  await page.setInputFiles("#file", { name: "large", mimeType: "", buffer });
  await says(page, "This is the file");
});

onPage("hostile names and excerpts stay text", PHONE, async (page) => {
  const contents = `<script>document.title=1</script>\u202e${"W".repeat(200)}`;
  const file = scratch(HOSTILE, contents);
  for (const command of ["prove excerpt --range 0..236", "prove hash"]) {
    await drop(page, "#proof-zone", { empty: "" });
    await says(page, "The proof is rejected");
    await drop(page, "#file-zone", { [HOSTILE]: contents });
    await drop(page, "#proof-zone", { [HOSTILE]: made(`${command} --hash blake3`, file) });
    await says(page, "This is the file");
    const shown = command === "prove hash" ? HOSTILE : contents;
    assert((await page.innerText("#details")).includes(shown.replace("\u202e", "\\u{202e}")));
    assert(!(await page.innerText("main")).includes("\u202e"));
    assert.equal(await page.locator("main img, main script").count(), 0);
    assert.equal(await page.title(), "Check a Flock proof");
  }
  assert.match(await page.innerText("main"), /It hides nothing/);
});

onPage("it works by keyboard", DESKTOP, async (page) => {
  const lines = Array.from({ length: 21 }, (_, index) => `0x${"ab".repeat(index)}`).join("\n");
  const proof = made(`prove hash --hash sha3-256 --hex-lines ${scratch("lines", lines)}`);
  for (const buffer of [proof, Buffer.alloc(20, 0xab)]) {
    const chooser = page.waitForEvent("filechooser");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Space");
    await (await chooser).setFiles({ name: "chosen", mimeType: "", buffer });
  }
  assert.match(await says(page, "This is the file"), /file 21 of the proof/);
  assert.equal(await page.locator("li").count(), 20);
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  assert.match(await page.locator("li:focus").innerText(), /20 bytes/);
});

onPage("a circuit's proof waits for the circuit", DESKTOP, async (page) => {
  const proof = made(`prove circuit ${scratch("adder", HALF_ADDER)} ${scratch("rows", "1 1\n")}`);
  await drop(page, "body", { proof });
  await says(page, "Not checked yet");
  await drop(page, "body", { other: HALF_ADDER.replace("AND", "XOR") });
  assert.match(await says(page, "The proof is rejected"), /another circuit/);
  await drop(page, "body", { adder: HALF_ADDER });
  assert.match(
    await says(page, "The proof is valid"),
    /\?, \?.*adder is the circuit|adder is the circuit.*\?, \?/s,
  );
});

onPage("a fold of two proofs shows both, and finds a file in either", PHONE, async (page) => {
  const parts = ["one", "two"].map((name) => {
    const proof = made("prove hash --hash sha256 --foldable --segment-size 8", scratch(name, name));
    return scratch(`${name}.proof`, proof);
  });
  await drop(page, "body", { proof: made("fold", ...parts), file: "two" });
  const text = await says(page, "This is the file");
  assert.match(text, /file 1 of statement 2.*Each of these 2 statements.*one.*two.*It is folded/s);
});

onPage("signatures and trees fit a phone", PHONE, async (page) => {
  const paths = join(CRATES, "flock-input/tests/readers/files/oz-types.json");
  const entries = scratch("entries", '[{"num_hashes": 9}]');
  /** @type {[Buffer, RegExp][]} */
  const cases = [
    [
      made(`prove merkle-tree --scheme bitcoin ${scratch("leaves", `${START}\n${START}`)}`),
      /2 leaves/,
    ],
    [made("prove merkle-paths --scheme openzeppelin", paths), /index \d+, depth/],
    [made(`prove chain --hash sha256 --start ${START} --entries ${entries}`), /of 1 entry/],
    [made("prove signatures", SIGNATURES), /6 valid signatures/],
  ];
  for (const [proof, words] of cases) {
    await drop(page, "body", { proof });
    await page.getByText(words).first().waitFor();
    assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  }
  await drop(page, "body", { message: "firmware 1.0" });
  assert.match(await says(page, "This is the file"), /the message of signature 1/);
});

test("the package's own index.js works in a browser", async () => {
  const server = createServer(({ url = "" }, response) => {
    if (!/^\/\w+\.(js|wasm)$/.test(url)) return response.end();
    response.setHeader(
      "Content-Type",
      url.endsWith(".js") ? "text/javascript" : "application/wasm",
    );
    return response.end(readFileSync(join(WEB, url)));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(undefined)).unref());
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${port}/`);
  const report = await page.evaluate(
    async ({ url, bytes }) => (await import(url)).verify(Uint8Array.from(bytes)),
    { url: "/index.js", bytes: [...excerpt] },
  );
  assert.deepEqual([report.statement.kind, report.zero_knowledge], ["excerpt", true]);
  await page.close();
  server.close();
});
