// Text from the user's files stays text, and the smallest nets are no special case.

import assert from "node:assert/strict";
import { scratchFile } from "./browser.js";
import { nodes, openRun, saved, testPage, texts } from "./page.js";

const MARKUP = `</script><b id="x">&amp;'`;
const escaped = MARKUP.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

const MODEL = `// ${MARKUP} <!-- <script> \u2028 \${1} \\u003c\n/* data */\nP = a.P;\n`;
const MODEL_FILE = scratchFile(`<i>"a" & 'b'.ccss`, MODEL);
testPage("a comment and a file name with markup", [MODEL_FILE], async (page) => {
  assert.equal(await page.textContent("#source ol"), MODEL);
  assert.equal(await page.title(), `<i>"a" & 'b'`);
  assert.equal(await page.locator("#x, i").count(), 0);
  assert.deepEqual(await nodes(page, "enabled"), ["P: a"]);
});

/** @type {(name: string, body: string) => string} */
const netFile = (name, body) =>
  scratchFile(
    name,
    `<pnml><net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet">${body}</net></pnml>`,
  );
const NAME = `<name><text>${escaped}</text></name>`;
const TOKEN = "<initialMarking><text>1</text></initialMarking>";

const NAMED = netFile(
  "named.pnml",
  `${NAME}<place id="p">${NAME}${TOKEN}</place><transition id="t">${NAME}</transition>
   <arc id="a" source="p" target="t"/><arc id="b" source="t" target="p"/>`,
);
testPage("names with markup", [NAMED, "--formula", "eventually false"], async (page) => {
  const opener = page.locator("#verdicts button").first();
  await opener.click();
  assert.equal(await page.textContent("#name"), MARKUP);
  assert.deepEqual(await texts(page, "#picture text"), [MARKUP, MARKUP, MARKUP]);
  assert.deepEqual(await texts(page, "#chart .visible"), [MARKUP]);
  assert.equal(await page.locator("#x").count(), 0);
  for (const button of ["#save", "#run-save"]) {
    const labels = await page.evaluate(
      (text) => {
        const root = new DOMParser().parseFromString(text, "image/svg+xml");
        return [...root.querySelectorAll("text")].map((label) => label.textContent);
      },
      await saved(page, button),
    );
    assert.ok(labels.includes(MARKUP), `${labels}`);
  }
});

const STILL = scratchFile("still.ccss", "init 0; check c: eventually false;");
testPage("a system that does nothing", [STILL], async (page) => {
  await openRun(page, "c", "justness");
  assert.equal(await page.textContent("#run-position"), "0 of 0");
  assert.equal(await page.textContent("#moves"), "Nothing is enabled.");
  for (const key of "pnbcw") await page.keyboard.press(key);
  assert.equal(await page.textContent("#term"), "0");
});

const LONELY = netFile("lonely.pnml", '<place id="p"/><transition id="t"/>');
testPage("a place and a transition without arcs", [LONELY], async (page) => {
  await page.locator("#picture .enabled").click();
  assert.deepEqual(await nodes(page, "taken"), ["t"]);
});
