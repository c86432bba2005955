// Runs the program, and opens the pages that it writes.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

/** What is left of a 1440 × 900 laptop screen inside a browser's window. */
const LAPTOP = { width: 1440, height: 790 };

const scratch = mkdtempSync(join(tmpdir(), "ccss2pnml-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

/** @type {(name: string, text: string) => string} */
export function scratchFile(name, text) {
  writeFileSync(join(scratch, name), text);
  return join(scratch, name);
}

/** @type {(...words: string[]) => string} */
export function ccss2pnml(...words) {
  const { status, stdout, stderr, error } = spawnSync(process.env.CCSS2PNML, words, {
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  assert.ok([0, 1, 3].includes(status), `${words.join(" ")}: ${error ?? stderr}`);
  return stdout;
}

export const launch = () =>
  chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: ["--host-resolver-rules=MAP * ~NOTFOUND"],
  });

/**
 * Uses the page of `view` with these arguments. Fails if it logs, throws or requests anything.
 * @param {import("playwright-core").Browser} browser
 * @param {string[]} words
 * @param {(page: Page) => Promise<unknown>} use
 * @param {import("playwright-core").BrowserContextOptions} options
 */
export async function withPage(browser, words, use, options = {}) {
  const file = join(mkdtempSync(join(scratch, "page-")), "page.html");
  ccss2pnml("view", ...words, "-o", file);
  const address = pathToFileURL(file).href;
  const page = await browser.newPage({ viewport: LAPTOP, offline: true, ...options });
  /** @type {string[]} */
  const faults = [];
  page.on("console", (message) => faults.push(`logged: ${message.text()}`));
  page.on("pageerror", (error) => faults.push(`threw: ${error.stack}`));
  page.on("request", (sent) => sent.url() === address || faults.push(`requested: ${sent.url()}`));
  try {
    page.setDefaultTimeout(15_000);
    await page.goto(address);
    await use(page);
  } finally {
    await page.close();
    assert.deepEqual(faults, []);
  }
}
