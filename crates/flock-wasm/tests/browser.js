// Headless Chromium: the one that CHROMIUM names, or else the first on the PATH.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

export function launch() {
  const folders = process.env.PATH?.split(delimiter) ?? [];
  const found = ["chromium", "google-chrome"].flatMap((name) =>
    folders.map((at) => join(at, name)),
  );
  const executablePath = process.env.CHROMIUM ?? found.find((path) => existsSync(path));
  // Playwright knows where Chrome installs itself on macOS.
  return chromium.launch(executablePath ? { executablePath } : { channel: "chrome" });
}
