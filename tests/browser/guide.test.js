// Runs the commands of docs/guide.md, and does what it says on the page.
// UPDATE_DOCS=1 takes its screenshots anew.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";

import { environment, folderWith, startOpen } from "./command.js";
import { eventually, scenario, shows } from "./support.js";

const [cmakePart, kbuildPart] = readFileSync("docs/guide.md", "utf8").split(
  "## With Kbuild",
);

/** Each command of a part, with the lines that the guide shows under it. */
function commandsOf(part) {
  const blocks = [...part.matchAll(/```console\n(.*?)```/gs)];
  const commands = blocks.flatMap(([, block]) => block.split(/^\$ /m).slice(1));
  return commands.map((text) => text.trim().split("\n"));
}

/** An ellipsis in the guide stands for any text. */
function assertShown(output, lines) {
  let position = 0;
  for (const piece of lines.flatMap((line) => line.split("…"))) {
    position = output.indexOf(piece, position);
    assert.ok(position >= 0, `“${piece}” is not in:\n${output}`);
  }
}

/** Gives what each command printed, by its first two words. */
async function follow(part, cwd, variables = {}) {
  const outputs = {};
  let assignments = "";
  for (const [line, ...shown] of commandsOf(part)) {
    const name = line.split(" ", 2).join(" ");
    if (/^\w+=/.test(line)) assignments += `${line}\n`;
    if (name === "macrolens open") {
      outputs[name] = (await startOpen(cwd, line)).printed;
    } else {
      const env = { ...environment, ...variables };
      const done = spawnSync(
        "bash",
        ["-c", `exec 2>&1\n${assignments}${line}`],
        { cwd, env, encoding: "utf8" },
      );
      outputs[name] = done.stdout;
      const isMeantToFail = /error[:[]/.test(shown.join());
      assert.equal(done.status !== 0, isMeantToFail, `${line}\n${done.stdout}`);
    }
    assertShown(outputs[name], shown);
  }
  return outputs;
}

const fragmentOf = (link) => link.trim().slice(link.indexOf("#"));

scenario(
  "the guide leads from a failing CMake build to a link",
  { allowsService: true, viewport: { width: 1180, height: 680 } },
  async ({
    page,
    siteUrl,
    step,
    result,
    counter,
    click,
    named,
    highlightedLine,
  }) => {
    const photograph = async (name) => {
      if (process.env.UPDATE_DOCS)
        await page.screenshot({ path: `docs/guide-${name}.png` });
    };
    const folder = folderWith("tests/inputs/lamps", "lamps");
    const outputs = await follow(cmakePart, folder);

    await page.goto(outputs["macrolens open"].match(/http:\S+/)[0]);
    await shows(highlightedLine, /lamp = DEVICE\(ALIAS\(lamp0\)\)/);
    for (let position = 2; position <= 12; position++) {
      await click("Next step");
      await shows(counter, new RegExp(`^${position} /`));
    }
    await shows(step, /argument.*TREE_ALIAS_lamp0/);
    await photograph("open");

    await click("Files");
    await named("searchbox", "Search the project").fill("TREE_ALIAS_lamp0");
    await click("board.h:8");
    await shows(page.locator(".branch-verdict"), /skipped/);
    await photograph("search");
    await page.keyboard.press("Escape");
    const board = `${folder}/include/board.h`;
    writeFileSync(board, readFileSync(board, "utf8").replace("< 2", "<= 2"));
    await shows(result, /lamp = \(&device_no_8\)/);

    await page.goto(siteUrl + fragmentOf(outputs["macrolens link"]));
    await shows(result, "(&device_no_TREE_ALIAS_lamp0_ORDINAL)");
    await shows(highlightedLine, "DEVICE(ALIAS(lamp0))");
    await photograph("link");
  },
);

scenario(
  "the guide leads from Kbuild to a link of under 2,000 characters",
  { allowsService: true },
  async ({ page, siteUrl, step, counter, result, click, named }) => {
    const folder = folderWith("benches/real");
    writeFileSync(
      `${folder}/Kbuild`,
      "obj-m := kernel_module.o\nccflags-y := -I$(src)\n",
    );
    const kernel = readdirSync("/usr/src").findLast((name) =>
      /^linux-headers-.*-amd64$/.test(name),
    );
    const KERNEL = `/usr/src/${kernel}`;
    const outputs = await follow(kbuildPart, folder, { KERNEL });
    const link = outputs["macrolens link"];
    assert.ok(link.length < 2000);

    await page.goto(siteUrl + fragmentOf(link));
    await shows(step, /min.* is followed by/);
    // The result is drawn after the step.
    await eventually(async () =>
      assert.equal(
        (await result.innerText()).replace(/\s/g, ""),
        outputs["macrolens expand"].replace(/\s/g, ""),
      ),
    );
    const steps = await counter.innerText();

    // The same call in the whole project, and Share from there.
    const { url } = await startOpen(
      folder,
      `macrolens open kernel_module.c:10 --base ${siteUrl} -C ${KERNEL} -- "$(grep -m1 -- ' -c -o ' log)"`,
    );
    await page.goto(url);
    await shows(page.locator(".banner"), /As gcc .* reads it/);
    await shows(counter, steps);
    await click("Share");
    assert.equal(
      await named("textbox", "Link").inputValue(),
      siteUrl + fragmentOf(link),
    );
  },
);
