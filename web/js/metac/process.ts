// The notebook's MetaC process: in the browser, or a kernel of the compile service once that is connected.
import type { Project } from "../document";
import { ask } from "../engine";
import type { CellOutcome } from "../requests";
import { Kernel, KernelLost, type Watcher } from "../service/kernel";
import { service } from "../service/service";

export interface Run {
  number: number;
  outcome: CellOutcome;
  /** What the stepper needs to show it: a `MetacTask` as JSON. */
  task: string;
}

const INTERRUPTED: CellOutcome = {
  text: "",
  label: "execution error",
  reports: [
    {
      severity: "error",
      message: "execution error: interrupted",
      place: null,
      hints: ["definitions and data are as they were before this cell"],
      chain: [],
    },
  ],
  is_undone: true,
};

export class Process {
  /** The cells that made its state. */
  private history: string[] = [];
  private kernel: Kernel | undefined;
  private count = 0;
  /** Interrupts the cell that runs in the browser. */
  private runningHere = new AbortController();

  /** Whether a kernel was lost, and the user has yet to choose between replaying and restarting. */
  isLost = false;

  constructor(private readonly onLoss: () => void) {}

  get hasHistory(): boolean {
    return this.history.length > 0;
  }

  async run(text: string, project: Project, watcher: Watcher): Promise<Run> {
    if (this.isLost) throw new KernelLost();
    // After a restart, a cell from before it belongs to neither the new history nor the new count.
    const { history } = this;
    const run = service.isChosen
      ? await this.runInKernel(text, project, watcher)
      : await this.runHere(text, project);
    if (!run.outcome.is_undone) history.push(text);
    return { number: history === this.history ? ++this.count : 0, ...run };
  }

  private async runHere(
    text: string,
    project: Project,
  ): Promise<Omit<Run, "number">> {
    this.dropKernel();
    const { signal } = (this.runningHere = new AbortController());
    const outcome = await ask(
      "runCell",
      { project, history: this.history, text },
      signal,
    ).catch((problem: unknown) => {
      if (problem === signal.reason) return INTERRUPTED;
      throw problem;
    });
    // To show its steps, the stepper would have to run it again.
    return {
      outcome,
      task: JSON.stringify(
        outcome === INTERRUPTED
          ? { recorded: [] }
          : { cell: { earlier: this.history } },
      ),
    };
  }

  private async runInKernel(
    text: string,
    project: Project,
    watcher: Watcher,
  ): Promise<Omit<Run, "number">> {
    const { steps, ...outcome } = await (
      await this.prepare(project)
    ).run(text, `run ${this.count + 1}`, project.files, watcher);
    return { outcome, task: JSON.stringify({ recorded: steps }) };
  }

  /** A kernel in the state that the history leads to. */
  async prepare(project: Project): Promise<Kernel> {
    if (this.kernel?.address === service.address) return this.kernel;
    this.dropKernel();
    this.isLost = false;
    const kernel: Kernel = await Kernel.start(() => {
      if (this.kernel !== kernel) return;
      [this.kernel, this.isLost] = [undefined, this.hasHistory];
      this.onLoss();
    });
    this.kernel = kernel;
    const quiet: Watcher = {
      output: () => undefined,
      paused: () => kernel.signal("continue"),
    };
    for (const [index, text] of this.history.entries())
      await kernel.run(
        text,
        `replayed cell ${index + 1}`,
        project.files,
        quiet,
      );
    return kernel;
  }

  signal(type: "interrupt" | "continue" | "abandon"): void {
    if (type === "interrupt") this.runningHere.abort();
    this.kernel?.signal(type);
  }

  restart(): void {
    this.runningHere.abort();
    this.dropKernel();
    [this.history, this.count, this.isLost] = [[], 0, false];
  }

  private dropKernel(): void {
    const { kernel } = this;
    this.kernel = undefined;
    kernel?.close();
  }
}
