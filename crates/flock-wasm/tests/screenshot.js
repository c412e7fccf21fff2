// Takes the README's picture of the page.

import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launch } from "./browser.js";
import { CRATES, made, WEB } from "./support.js";

const licence = join(CRATES, "../LICENSE-MIT");
const buffer = made("prove excerpt --hash sha256 --range 0..11 --range 56..100", licence);

const browser = await launch();
const page = await browser.newPage({ viewport: { width: 900, height: 600 } });
await page.goto(pathToFileURL(join(WEB, "index.html")).href);
await page.setInputFiles("#proof", { name: "excerpt.proof", mimeType: "", buffer });
await page.setInputFiles("#file", licence);
await page.getByText("This is the file").waitFor();
await page.screenshot({ path: join(CRATES, "../docs/page.png"), fullPage: true });
await browser.close();
