// The solve that is on display, with the worker that holds its solution.
import type { Internals, Plane, Result, Slice } from '../model/messages.js';
import { drawConvergence } from './convergence-chart.js';
import { byId, download } from './dom.js';
import { formatNumber } from './format.js';
import { drawLevel } from './level-view.js';
import { Probe } from './probe.js';
import { showAnswers, showComparison } from './report-view.js';
import type { SolidView } from './solid-view.js';
import { drawSolution } from './solution-view.js';
import type { SolverWorker } from './solver-worker.js';

export interface Shown {
  worker: SolverWorker;
  result: Result;
  slice: Slice;
  internals?: Internals | 'asked';
}

const input = (id: string): HTMLInputElement => byId(id);

export function chosenPlane(): Plane {
  return { axis: 'xyz'.indexOf(input('sliceAxis').value), share: input('slicePercent').valueAsNumber / 100 };
}

export class Results {
  private readonly probe = new Probe();
  private shown?: Shown;
  /** Null where the browser cannot draw one. */
  private solid?: SolidView | null;
  private sliceWanted = false;
  private slicing = false;

  async prepareFor({ surface }: Result): Promise<void> {
    if (!surface || this.solid !== undefined) return;
    const { SolidView } = await import('./solid-view.js');
    try {
      this.solid ??= new SolidView();
    } catch {
      this.solid = null;
    }
  }

  /** Returns the worker that is no longer needed. */
  show(shown: Shown): SolverWorker | undefined {
    const released = this.shown?.worker;
    this.shown = shown;
    showAnswers(shown.result);
    this.draw();
    byId<HTMLButtonElement>('download-vtu').disabled = false;
    byId('internals').hidden = true;
    return released;
  }

  draw(): void {
    if (!this.shown) return;
    const { result, slice, internals } = this.shown;
    const { plane } = slice;
    const isSolid = Boolean(plane && this.solid && !input('show-flat').checked);
    byId('slice').hidden = !plane;
    byId('flat-choice').hidden = !(plane && this.solid);
    byId('flat').hidden = isSolid;
    byId('turnable').hidden = !isSolid;
    if (plane) byId('slice-text').textContent = `${'xyz'[plane.axis]} = ${formatNumber(plane.position)}`;
    drawSolution(slice, result);
    this.probe.watch(slice);
    if (isSolid) this.solid!.show(result, slice);
    if (typeof internals === 'object') drawLevel(internals.levels, slice, result.phases);
  }

  /** They take several more solves, so they are found only once their tab is open. */
  async showInternals(): Promise<void> {
    const { shown } = this;
    if (!shown || shown.internals || byId('solver-panel').hidden) return;
    shown.internals = 'asked';
    const say = (text: string): void => void (byId('solver-status').textContent = text);
    const { internals } = await shown.worker.ask({ type: 'internals' }, say);
    shown.internals = internals;
    if (shown !== this.shown) return;
    say('');
    byId('internals').hidden = false;
    showComparison(internals);
    drawConvergence({
      flux: internals.runs.flux.report.history,
      primal: internals.runs.primal.report.history,
    });
    this.draw();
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
        this.draw();
      }
    } finally {
      this.slicing = false;
    }
  }

  async downloadVtu(): Promise<void> {
    if (this.shown) download('solution.vtu', (await this.shown.worker.ask({ type: 'vtu' })).bytes);
  }
}
