// Large nets, and nets from other tools.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { ccss2pnml, scratchFile } from "./browser.js";
import { nodes, openRun, overlaps, testPage, texts } from "./page.js";

/** A browser draws this many elements without a pause. */
const MOST_ELEMENTS = 3000;

/** @param {import("playwright-core").Page} page */
async function assertLegible(page) {
  const elements = await page.locator("#picture *").count();
  assert.ok(elements > 5 && elements <= MOST_ELEMENTS, `${elements} elements`);
  assert.deepEqual(await overlaps(page), []);
}

const TWELVE = ["models/filter.ccss", "-D", "N=12", "--max-markings", "1000"];
testPage("the filter lock for 12 opens one component at a time", TWELVE, async (page) => {
  assert.equal(await page.locator("[data-card]").count(), 12 + 12 + 11);
  assert.ok(await page.isDisabled("#whole"));
  assert.ok((await texts(page, "#verdicts td")).includes("? unknown"));
  await assertLegible(page);

  await page.getByLabel("Open Var(last(3))").click();
  await assertLegible(page);
  await page.keyboard.press("c");
  await page.getByLabel("Open Thread(1)").click();
  await page.keyboard.press("]");
  assert.equal(await page.inputValue("#part"), "2");
  await assertLegible(page);

  // The picture follows whoever moves, from part to part.
  for (let step = 0; step < 8; step++) {
    await page.locator("#moves button", { hasText: "Thread(7)" }).first().click();
    assert.ok((await nodes(page, "enabled")).some((name) => name.startsWith("Thread(7)")));
  }
  await assertLegible(page);
});

testPage("the filter lock's starving thread is marked", ["models/filter.ccss"], async (page) => {
  await openRun(page, "live(1)", "justness");
  assert.ok((await texts(page, "#picture .stuck .title")).includes("Thread(1): stuck"));
  const stuck = page.locator("#waiting li", { hasText: /^Thread\(1\)/ }).first();
  assert.match(await stuck.textContent(), /is interfered with by Thread\([23]\): 'asgn/);
  await stuck.getByRole("button").click();
  assert.match((await nodes(page, "lit"))[0], /^Thread\(1\)/);
});

const OWN = scratchFile("own.pnml", ccss2pnml("translate", "models/peterson_ccs.ccss"));
testPage("our own PNML keeps its components and its runs", [OWN], async (page) => {
  await openRun(page, "live_A", "justness");
  assert.deepEqual(await texts(page, "#picture .stuck .title"), ["A: stuck"]);
  await assertLegible(page);
});

const CONTEST = join(process.env.SHARED, "mcc");
const safeNets = readdirSync(CONTEST).filter((name) => /-PT-/.test(name) && !/Kanban/.test(name));
assert.ok(safeNets.length > 0);
const PHILOSOPHERS = readFileSync(join(CONTEST, "Philosophers-PT-000005/model.pnml"), "utf8");
const NO_UNITS = PHILOSOPHERS.replace(/<toolspecific tool="nupn".*?<\/toolspecific>/s, "");

for (const name of safeNets) {
  testPage(`${name} is drawn and played`, [join(CONTEST, name, "model.pnml")], async (page) => {
    await assertLegible(page);
    const before = await page.textContent("#term");
    await page.locator("#moves button").first().click();
    assert.notEqual(await page.textContent("#term"), before);
    await page.keyboard.press("c");
    await page.locator("[data-card]").first().click();
    await assertLegible(page);
  });
}

testPage("a net without units gets groups", [scratchFile("bare.pnml", NO_UNITS)], async (page) => {
  await page.click("#whole");
  const five = (stem) => [1, 2, 3, 4, 5].map((number) => `${stem}_${number}`);
  assert.deepEqual((await texts(page, "#picture .middle .title")).sort(), five("Fork"));
  assert.deepEqual((await texts(page, "#picture :is(.left, .right) .title")).sort(), five("Think"));
});
