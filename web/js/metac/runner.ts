// Running cells, one at a time and in the order asked.
import { button, element } from "../dom";
import { attempt, messageOf, order, snapshot } from "../page";
import { KernelLost, type Watcher } from "../service/kernel";
import { service } from "../service/service";
import type { Cell } from "./cell";
import { Process } from "./process";

export class Runner {
  /** Says what the user has to decide, if anything. */
  readonly banner = element("div", "banner");
  private readonly process = new Process(() => this.drawBanner());
  private queue: Cell[] = [];
  private work: Promise<void> = Promise.resolve();
  /** Counts restarts, so that a run from before one leaves no result. */
  private generation = 0;

  constructor() {
    this.banner.role = "alert";
    service.addEventListener(
      "connected",
      () => this.process.hasHistory && !this.process.isLost && this.replay(),
    );
  }

  run(cells: Cell[]): void {
    for (const cell of cells) {
      const { is_markdown, source } = cell.saved.content;
      if (is_markdown) cell.drawProse();
      if (is_markdown || !source.trim()) continue;
      cell.setWaiting(true);
      this.queue.push(cell);
      this.work = this.work.then(() => this.runNext());
    }
  }

  interrupt(): void {
    this.dropQueue();
    this.process.signal("interrupt");
  }

  restart(): void {
    this.generation++;
    this.dropQueue();
    this.process.restart();
    this.drawBanner();
  }

  private dropQueue(): void {
    for (const cell of this.queue.splice(0)) cell.setWaiting(false);
  }

  private async runNext(): Promise<void> {
    const [cell, generation] = [this.queue.shift(), this.generation];
    if (!cell) return;
    const { source } = cell.saved.content;
    try {
      cell.begin();
      const { number, outcome, task } = await this.process.run(
        source,
        (await snapshot()).project,
        this.watcher(cell),
      );
      if (generation !== this.generation) return;
      cell.finish(source, number, outcome);
      cell.steps = [source, task];
      if (outcome.label) this.dropQueue();
      if (this.queue.length === 0) await order({ stepCell: cell.steps });
    } catch (problem) {
      if (generation !== this.generation) return;
      this.dropQueue();
      if (!(problem instanceof KernelLost && this.process.isLost))
        await order({ complain: messageOf(problem) });
    } finally {
      cell.pause.replaceChildren();
      cell.setWaiting(this.queue.includes(cell));
    }
  }

  private watcher(cell: Cell): Watcher {
    const choice = (label: string, type: "continue" | "abandon"): HTMLElement =>
      button("small", label, () => {
        cell.pause.replaceChildren();
        this.process.signal(type);
      });
    return {
      output: (text) => cell.print(text),
      paused: (stack) =>
        cell.pause.replaceChildren(
          element("p", "", "Paused at a breakpoint:"),
          element("ol", "", ...stack.map((frame) => element("li", "", frame))),
          element(
            "div",
            "row",
            choice("Continue the cell", "continue"),
            choice("Abandon the cell", "abandon"),
          ),
        ),
    };
  }

  private replay(): void {
    const replayed = this.work.then(async () => {
      await this.process.prepare((await snapshot()).project);
      await order({ tell: "The service now has the cells that ran so far." });
    });
    attempt(replayed);
    this.work = replayed
      .catch(() => void (this.process.isLost = true))
      .then(() => this.drawBanner());
  }

  private drawBanner(): void {
    const message = element(
      "span",
      "grow",
      "The service no longer has this notebook's kernel, and so none of its definitions.",
    );
    const choices = [
      button("small accent", "Replay the cells", () => this.replay()),
      button("small", "Start afresh", () => this.restart()),
    ];
    this.banner.replaceChildren(
      ...(this.process.isLost ? [message, ...choices] : []),
    );
  }
}
