// What a user does in VS Code's window, and the parts of it that they read.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";

export const PATIENCE = 1000 * Number(process.env.PATIENCE ?? 60);

/** Retries an assertion until the window has caught up. */
export async function eventually(check) {
  for (const deadline = Date.now() + PATIENCE; ; await sleep(100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export async function textOf(locator) {
  return (await locator.allInnerTexts()).join(" ").replace(/\s+/g, " ");
}

export const shows = (locator, pattern) =>
  eventually(async () => assert.match(await textOf(locator), pattern));

export function workbench(page) {
  const { keyboard } = page;
  const editor = page.locator(".editor-instance .view-lines");
  const position = page.locator('[id="status.editor.selection"]');

  /** Types into the box at the top, and takes the entry that has `entry`. */
  async function pick(typed, entry) {
    await keyboard.press("F1");
    await page.locator(".quick-input-box input").fill(typed);
    await page
      .locator(".quick-input-list .monaco-list-row", { hasText: entry })
      .first()
      .click();
  }
  const command = (title) => pick(`>${title}`, title);

  return {
    page,
    editor,
    command,
    notices: page.locator(".notification-list-item-message"),
    problems: page.locator('[id="status.problems"]'),
    hover: page.locator(".monaco-hover:visible"),
    variables: page.locator(".debug-variables"),
    stack: page.locator(".debug-call-stack"),
    photograph: (name) =>
      page.screenshot({
        path: `target/screenshots/vscode-${name}.png`,
        animations: "disabled",
      }),
    debugButton: (name) =>
      page
        .locator(`.debug-toolbar [aria-label^="${name}"]:not(.disabled)`)
        .click(),

    async widenSideBar() {
      const { x, y, width } = await page.locator(".part.sidebar").boundingBox();
      await page.mouse.move(x + width + 1, y + 200);
      await page.mouse.down();
      await page.mouse.move(x + width + 260, y + 200, { steps: 4 });
      await page.mouse.up();
    },

    async openFile(name) {
      await page.getByRole("treeitem", { name }).click();
      await page.locator(".tab.active", { hasText: name }).waitFor();
      await editor.click();
    },

    /** The column counts UTF-16 units. */
    async goTo(line, column) {
      await pick(`:${line}:${column}`, `line ${line}`);
      await shows(position, new RegExp(`Ln ${line},`));
    },

    async fromContextMenu(title) {
      await keyboard.press("Shift+F10");
      const item = page.getByRole("menuitem", { name: title });
      await item.waitFor();
      // The menu ignores a click that comes at once, so the keyboard chooses.
      await eventually(async () => {
        await keyboard.press("ArrowDown");
        assert.ok(await item.evaluate((element) => element.matches(":focus")));
      });
      await keyboard.press("Enter");
    },

    async codeAction(title) {
      const row = page.locator(".action-widget .monaco-list-row.action", {
        hasText: title,
      });
      // VS Code drops the request if new findings arrive meanwhile.
      await eventually(async () => {
        await keyboard.press("Escape");
        await keyboard.press("Control+.");
        await row.waitFor({ timeout: 3000 });
      });
      // The menu is covered until the pointer has moved.
      await row.hover({ force: true });
      await row.click();
    },
  };
}
