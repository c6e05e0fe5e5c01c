import assert from "node:assert/strict";

import { example, linkTo, scenario, shows } from "./support.js";

const opening = { hash: linkTo(example("repeat.syn"), "", "syntax") };

scenario(
  "an invocation folds and expands by a click, and a renamed name leads to its declaration",
  opening,
  async ({ result, click, page }) => {
    await shows(result, /bool first__1 = true;.*if \(first == 20\)/);
    await click("Fold repeat");
    await shows(
      result,
      /repeat first \+= 5; until \(first >= 20\); if \(first == 20\)/,
    );
    await click("Fold all");
    await click("Expand repeat");
    await shows(result, /first__1 = false;.*unless \(first == 20\)/);
    assert.equal(await result.locator(".bound").count(), 3);
    await result.locator(".bound").last().click();
    assert.equal(await page.evaluate(() => getSelection().toString()), "first");
  },
);

scenario(
  "the stepper says which definition fell, and why",
  opening,
  async ({ named, step, page }) => {
    await named("searchbox", "Search the steps").fill("1 survives");
    await page.keyboard.press("Enter");
    await shows(
      step,
      /Of 2 definitions, 1 survives the challenge with otherwise.*falls .* has ended, and a longer list goes on/,
    );
  },
);
