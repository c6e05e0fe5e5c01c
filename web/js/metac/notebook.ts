// The notebook: the main file as a list of cells, with Jupyter's keys.
import { mainFile } from "../document";
import { button, element, iconButton, withAttributes } from "../dom";
import { ask } from "../engine";
import { download } from "../export";
import { attempt, listen, order, snapshot } from "../page";
import type { SavedCell } from "../requests";
import { Cell } from "./cell";
import { Runner } from "./runner";

/** The keys that must be pressed twice, since they lose something. */
const DOUBLED = ["d", "i", "0"];
const DOUBLE_MILLISECONDS = 800;

class Notebook {
  readonly list = element("div", "cells");
  readonly bar = this.toolbar();
  readonly runner = new Runner();
  private cells: Cell[] = [];
  private current: Cell | undefined;
  private deleted: [Cell, number][] = [];
  /** The file's text as these cells have it. */
  private text: string | undefined;
  private isWriting = false;
  private lastKey: [string, number] = ["", 0];
  private readonly inView = new IntersectionObserver(
    (entries) =>
      entries
        .filter((entry) => entry.isIntersecting)
        .forEach(({ target }) =>
          this.cells.find(({ root }) => root === target)?.editor(),
        ),
    { root: this.list, rootMargin: "1500px" },
  );

  constructor() {
    this.list.addEventListener("keydown", (event) => this.press(event));
    listen(["opened", "replaced"], () => {
      this.runner.restart();
      this.text = undefined;
      if (this.list.isConnected) attempt(this.load());
    });
  }

  /** The toolbar does nothing until the cells are there. */
  async load(): Promise<void> {
    this.bar.disabled = true;
    await this.readFile().finally(() => (this.bar.disabled = false));
  }

  private async readFile(): Promise<void> {
    const { text } = mainFile((await snapshot()).project);
    if (text === this.text) return;
    const saved = await ask("parseNotebook", text);
    this.inView.disconnect();
    [this.text, this.deleted, this.cells] = [
      text,
      [],
      saved.map((cell) => this.adopt(cell)),
    ];
    this.list.replaceChildren(...this.cells.map(({ root }) => root));
    if (this.cells.length === 0) this.insert(0, false);
    this.renumber();
    this.choose(
      this.cells.find((cell) => !cell.saved.content.is_markdown) ??
        this.cells[0],
    );
  }

  private toolbar(): HTMLFieldSetElement {
    const save = async (): Promise<void> =>
      download(
        mainFile((await snapshot()).project).name.replace(/(\.\w+)?$/, ".mc"),
        await this.print(),
      );
    return element(
      "fieldset",
      "bar pane-bar notebook-bar",
      iconButton(
        "play",
        "Run the cell",
        () => this.runAndAdvance(),
        "Shift+Enter",
      ),
      button("quiet", "Run all", () => this.runner.run(this.cells)),
      button("quiet", "Run up to here", () =>
        this.runner.run(this.cells.slice(0, this.index + 1)),
      ),
      iconButton("stop", "Interrupt", () => this.runner.interrupt(), "I I"),
      iconButton("restart", "Restart", () => this.restart(), "0 0"),
      button("quiet", "Clear results", () =>
        this.cells.forEach((cell) => cell.clear()),
      ),
      element("span", "spacer"),
      withAttributes(
        button("quiet", "+ Code", () =>
          this.insert(this.index + 1, false).edit(),
        ),
        { title: "Add a cell below (B)" },
      ),
      button("quiet", "+ Markdown", () =>
        this.insert(this.index + 1, true).edit(),
      ),
      iconButton("download", "Save as .mc", () => attempt(save())),
    ) as HTMLFieldSetElement;
  }

  private get index(): number {
    return this.current ? this.cells.indexOf(this.current) : -1;
  }

  private print(): Promise<string> {
    return ask(
      "printNotebook",
      this.cells.map((cell) => cell.saved),
    );
  }

  /** Changes come in bursts, as when all results are cleared, and each burst is written once. */
  private changed(): void {
    if (this.isWriting) return;
    this.isWriting = true;
    const write = async (): Promise<void> => {
      this.isWriting = false;
      const text = await this.print();
      if (this.text !== undefined && text !== this.text)
        await order({ write: (this.text = text) });
    };
    queueMicrotask(() => attempt(write()));
  }

  private adopt(saved: SavedCell): Cell {
    const cell = new Cell(saved, () => this.changed());
    const tools = [
      iconButton("target", "Show its steps", () =>
        attempt(
          order(
            cell.steps
              ? { stepCell: cell.steps }
              : { tell: "Run this cell first." },
          ),
        ),
      ),
      iconButton("up", "Move up", () => this.move(-1)),
      iconButton("down", "Move down", () => this.move(1)),
      iconButton(
        "close",
        "Delete the cell",
        () => this.remove(),
        "D D; Z brings it back",
      ),
    ];
    cell.root.append(element("div", "cell-tools", ...tools));
    cell.root.addEventListener("focusin", () => this.choose(cell));
    this.inView.observe(cell.root);
    return cell;
  }

  private choose(cell: Cell | undefined): void {
    for (const [which, isChosen] of [
      [this.current, false],
      [cell, true],
    ] as const) {
      which?.root.classList.toggle("chosen", isChosen);
      which?.root.setAttribute("tabindex", isChosen ? "0" : "-1");
    }
    this.current = cell;
  }

  private renumber(): void {
    this.cells.forEach((cell, index) => cell.setNumber(index + 1));
  }

  private place(cell: Cell, index: number): Cell {
    this.list.insertBefore(cell.root, this.cells[index]?.root ?? null);
    this.cells.splice(index, 0, cell);
    this.renumber();
    this.choose(cell);
    cell.root.focus();
    this.changed();
    return cell;
  }

  private insert(index: number, isMarkdown: boolean): Cell {
    return this.place(
      this.adopt({
        content: { is_markdown: isMarkdown, source: "", result: null },
      }),
      index,
    );
  }

  private move(by: number): void {
    const { index, current } = this;
    if (!current || !this.cells[index + by]) return;
    this.cells.splice(index, 1);
    this.place(current, index + by);
  }

  private remove(): void {
    const { index, current } = this;
    if (!current) return;
    this.deleted.push([current, index]);
    this.cells.splice(index, 1);
    current.root.remove();
    this.renumber();
    (
      this.cells[index] ??
      this.cells[index - 1] ??
      this.insert(0, false)
    ).root.focus();
    this.changed();
  }

  private undelete(): void {
    const [cell, index = 0] = this.deleted.pop() ?? [];
    if (cell) this.place(cell, Math.min(index, this.cells.length));
  }

  private restart(): void {
    this.runner.restart();
    attempt(order({ tell: "Restarted: all definitions are gone." }));
  }

  private runCurrent(): void {
    if (this.current?.saved.content.is_markdown) this.current.root.focus();
    this.runner.run(this.current ? [this.current] : []);
  }

  private runAndAdvance(): void {
    this.runCurrent();
    const next = this.cells[this.index + 1];
    if (next) next.root.focus();
    else this.insert(this.cells.length, false).edit();
  }

  private press(event: KeyboardEvent): void {
    const command = this.commandFor(event);
    if (!command) return;
    event.preventDefault();
    command();
  }

  private commandFor({
    key,
    shiftKey,
    ctrlKey,
    metaKey,
    altKey,
    target,
    timeStamp,
  }: KeyboardEvent): (() => unknown) | undefined {
    const { current, index } = this;
    if (key === "Enter" && shiftKey) return () => this.runAndAdvance();
    if (key === "Enter" && (ctrlKey || metaKey)) return () => this.runCurrent();
    if (key === "Enter" && altKey)
      return () => [this.runCurrent(), this.insert(index + 1, false).edit()];
    if (target !== current?.root)
      return key === "Escape" ? () => current?.root.focus() : undefined;
    if (ctrlKey || metaKey || altKey) return undefined;
    const isRepeated =
      this.lastKey[0] === key &&
      timeStamp - this.lastKey[1] < DOUBLE_MILLISECONDS;
    this.lastKey = [isRepeated ? "" : key, timeStamp];
    if (DOUBLED.includes(key) && !isRepeated) return () => undefined;
    const go = (by: number) => () => this.cells[index + by]?.root.focus();
    const commands: Record<string, () => unknown> = {
      Enter: () => current.edit(),
      ArrowUp: go(-1),
      k: go(-1),
      ArrowDown: go(1),
      j: go(1),
      a: () => this.insert(index, false),
      b: () => this.insert(index + 1, false),
      m: () => current.setMarkdown(true),
      y: () => current.setMarkdown(false),
      d: () => this.remove(),
      z: () => this.undelete(),
      i: () => this.runner.interrupt(),
      0: () => this.restart(),
    };
    return commands[key];
  }
}

/** It outlives its element, so that a look at the text loses no definitions. */
const notebook = new Notebook();

export default class NotebookElement extends HTMLElement {
  connectedCallback(): void {
    withAttributes(this, {
      role: "region",
      "aria-label": "Notebook",
    }).replaceChildren(notebook.bar, notebook.runner.banner, notebook.list);
    attempt(notebook.load());
  }
}
