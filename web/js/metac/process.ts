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

export class Process {
  /** The cells that made its state. */
  private history: string[] = [];
  private kernel: Kernel | undefined;
  private count = 0;

  /** Whether a kernel was lost, and the user has yet to choose between replaying and restarting. */
  isLost = false;

  constructor(private readonly onLoss: () => void) {}

  get hasHistory(): boolean {
    return this.history.length > 0;
  }

  async run(text: string, project: Project, watcher: Watcher): Promise<Run> {
    if (this.isLost) throw new KernelLost();
    const run = service.isChosen ? await this.runInKernel(text, project, watcher) : await this.runHere(text, project);
    if (!run.outcome.is_undone) this.history.push(text);
    return { number: ++this.count, ...run };
  }

  private async runHere(text: string, project: Project): Promise<Omit<Run, "number">> {
    this.dropKernel();
    const outcome = await ask("runCell", { project, history: this.history, text });
    return { outcome, task: JSON.stringify({ cell: { earlier: this.history } }) };
  }

  private async runInKernel(text: string, project: Project, watcher: Watcher): Promise<Omit<Run, "number">> {
    const { steps, ...outcome } = await (await this.prepare(project)).run(text, `run ${this.count + 1}`, project.files, watcher);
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
    const quiet: Watcher = { output: () => undefined, paused: () => kernel.signal("continue") };
    for (const [index, text] of this.history.entries()) await kernel.run(text, `replayed cell ${index + 1}`, project.files, quiet);
    return kernel;
  }

  signal(type: "interrupt" | "continue" | "abandon"): void {
    this.kernel?.signal(type);
  }

  restart(): void {
    this.dropKernel();
    [this.history, this.count, this.isLost] = [[], 0, false];
  }

  private dropKernel(): void {
    const { kernel } = this;
    this.kernel = undefined;
    kernel?.close();
  }
}
