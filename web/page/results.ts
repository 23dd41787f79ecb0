// The solve that is on display, with the worker that holds its solution.
import type { Plane, Result, Slice } from '../model/messages.js';
import { drawConvergence } from './convergence-chart.js';
import { byId, download } from './dom.js';
import { readForm } from './form.js';
import { formatNumber } from './format.js';
import { drawLevel } from './level-view.js';
import { Probe } from './probe.js';
import { showReport } from './report-view.js';
import { drawSolution } from './solution-view.js';
import type { SolverWorker } from './solver-worker.js';

export interface Shown {
  worker: SolverWorker;
  file: string;
  result: Result;
  slice: Slice;
}

export function chosenPlane(): Plane {
  const { sliceAxis, slicePercent } = readForm();
  return { axis: 'xyz'.indexOf(sliceAxis), share: Number(slicePercent) / 100 };
}

export class Results {
  private readonly probe = new Probe();
  private shown?: Shown;
  private sliceWanted = false;
  private slicing = false;

  /** Returns the worker that is no longer needed. */
  show(shown: Shown): SolverWorker | undefined {
    const released = this.shown?.worker;
    this.shown = shown;
    showReport(shown.result);
    this.showConvergence();
    this.showSlice(shown);
    for (const id of ['download-file', 'download-vtu']) byId<HTMLButtonElement>(id).disabled = false;
    return released;
  }

  showConvergence(): void {
    const runs = this.shown?.result.runs;
    drawConvergence({ flux: runs?.flux.report.history ?? [], primal: runs?.primal.report.history ?? [] });
  }

  showLevel(): void {
    if (this.shown) drawLevel(this.shown.result, this.shown.slice);
  }

  /** A dragged slider asks faster than the worker samples, so only its latest position is served. */
  async moveSlice(): Promise<void> {
    this.sliceWanted = true;
    if (this.slicing) return;
    this.slicing = true;
    try {
      while (this.sliceWanted && this.shown) {
        this.sliceWanted = false;
        const { shown } = this;
        shown.slice = (await shown.worker.ask({ type: 'slice', plane: chosenPlane() })).slice;
        if (shown === this.shown) this.showSlice(shown);
      }
    } finally {
      this.slicing = false;
    }
  }

  downloadFile(): void {
    if (this.shown) download('problem.json', this.shown.file);
  }

  async downloadVtu(): Promise<void> {
    if (this.shown) download('solution.vtu', (await this.shown.worker.ask({ type: 'vtu' })).bytes);
  }

  private showSlice({ slice }: Shown): void {
    const { plane } = slice;
    byId('slice').hidden = !plane;
    if (plane) byId('slice-text').textContent = `${'xyz'[plane.axis]} = ${formatNumber(plane.position)}`;
    drawSolution(slice);
    this.probe.watch(slice);
    this.showLevel();
  }
}
