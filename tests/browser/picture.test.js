// The drawing: what can be read in it, moving around, and saving it.

import assert from "node:assert/strict";
import { node, overlaps, saved, testPage, texts } from "./page.js";

const PETERSON = ["models/peterson.ccss"];

testPage("Peterson's net is readable at first sight", PETERSON, async (page) => {
  const count = (selector) => page.locator(`#picture ${selector}`).count();
  const drawn = await Promise.all([".place", ".transition", ".arc.read"].map(count));
  assert.deepEqual(drawn, [18, 20, 4]);
  assert.deepEqual(await texts(page, "#picture .title"), ["A", "B", "ReadyA", "ReadyB", "Turn"]);
  assert.deepEqual(await overlaps(page), []);

  const [scene, pane] = await Promise.all(
    ["#picture > g", "#picture"].map((selector) => page.locator(selector).boundingBox()),
  );
  assert.ok(scene.x >= pane.x && scene.x + scene.width <= pane.x + pane.width);
  assert.ok(scene.y >= pane.y && scene.y + scene.height <= pane.y + pane.height);
  const pixels = await page.$eval(
    "#picture .label",
    (label) => parseFloat(getComputedStyle(label).fontSize) * label.getScreenCTM().a,
  );
  assert.ok(pixels >= 13, `labels are ${pixels} pixels high`);
});

for (const model of ["example2", "peterson_ccs", "locks/dekker", "locks/kessels", "filter"]) {
  testPage(`nothing overlaps in ${model}`, [`models/${model}.ccss`], async (page) => {
    await page.click("#whole");
    assert.deepEqual(await overlaps(page), []);
  });
}

const ARCS_OF_THE_READ = { example1: ["path", "path"], example2: ["circle"] };
for (const [example, tips] of Object.entries(ARCS_OF_THE_READ)) {
  testPage(
    `shape tells a read from a loop: ${example}`,
    [`models/${example}.ccss`],
    async (page) => {
      await node(page, "R: n(x,true)").hover();
      const shapes = await page.$$eval("#picture .across.lit .tip", (all) =>
        all.map((e) => e.tagName),
      );
      assert.deepEqual(shapes, tips);
    },
  );
}

testPage("the wheel zooms, a drag pans, and Fit undoes both", PETERSON, async (page) => {
  const box = () => node(page, "A: noncritA").boundingBox();
  const centre = ({ x, width }) => x + width / 2;
  const [before, term] = [await box(), await page.textContent("#term")];
  const [x, y] = [centre(before), before.y + before.height / 2];
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 50, y + 30, { steps: 3 });
  await page.mouse.up();
  assert.equal(Math.round(centre(await box()) - x), 50);
  assert.equal(await page.textContent("#term"), term, "a drag must not fire what it started on");

  await page.mouse.wheel(0, -300);
  const shape = await node(page, "A: noncritA").elementHandle();
  const hasGrown = ([element, width]) => element.getBoundingClientRect().width > 1.5 * width;
  await page.waitForFunction(hasGrown, [shape, before.width]);
  await page.keyboard.press("0");
  assert.equal(Math.round(centre(await box())), Math.round(x));
});

testPage("the saved SVG stands alone", PETERSON, async (page) => {
  const file = await saved(page, "#save");
  assert.doesNotMatch(file, /<style|<script|class=|var\(|currentcolor|rgba|href/i);
  const found = await page.evaluate(async (text) => {
    const image = new Image();
    image.src = `data:image/svg+xml,${encodeURIComponent(text)}`;
    await image.decode();
    const root = new DOMParser().parseFromString(text, "image/svg+xml");
    const all = (selector) => [...root.querySelectorAll(selector)];
    const circles = [12, 5, 4].map((radius) => all(`circle[r="${radius}"]`).length);
    return { width: image.width, circles, texts: all("text").map((e) => e.textContent) };
  }, file);
  assert.ok(found.width > 500);
  assert.deepEqual(found.circles, [18, 5, 4], "places, tokens and the dots of read arcs");
  assert.deepEqual(found.texts, await texts(page, "#picture text"));
});
