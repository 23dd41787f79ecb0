// Runs one solve at a time, on another worker than the one on display, so that a cancel loses nothing.
import type { Progress } from '../model/messages.js';
import { toProblemFile, type Mistake } from '../model/problem-file.js';
import type { Settings } from '../model/settings.js';
import { drawConvergence, type Histories } from './convergence-chart.js';
import { showMistakes } from './form.js';
import { formatCount, formatNumber } from './format.js';
import { chosenPlane, type Results } from './results.js';
import { SolverWorker, Stopped } from './solver-worker.js';
import { setStatus, showFailure } from './status.js';

function followProgress(): (progress: Progress) => void {
  const histories: Histories = { flux: [1], primal: [1] };
  return (progress) => {
    if (progress.type === 'stage') return setStatus('busy', progress.text);
    const { coarsening, iteration, residual } = progress;
    histories[coarsening][iteration] = residual;
    drawConvergence(histories);
    setStatus('busy', `Iteration ${iteration} (${coarsening}): residual ${formatNumber(residual, 2)}`);
  };
}

export class Runner {
  private running?: { worker: SolverWorker; file: string };
  /** A used worker has its code compiled already. */
  private spare?: SolverWorker;

  constructor(private readonly results: Results) {}

  async solve(settings: Settings): Promise<void> {
    const file = toProblemFile(settings);
    // Leaving a field for the Solve button asks twice.
    if (file === this.running?.file) return;
    this.running?.worker.stop();
    const worker = this.spare ?? new SolverWorker();
    this.spare = undefined;
    this.running = { worker, file };
    setStatus('busy', 'Starting…');
    try {
      await this.run(worker, file);
    } catch (error) {
      if (error instanceof Stopped) return;
      worker.stop();
      showFailure(error);
    }
    this.finish();
  }

  cancel(): void {
    if (!this.running) return;
    this.running.worker.stop();
    this.finish();
    setStatus('cancelled', 'Cancelled.');
  }

  private async run(worker: SolverWorker, file: string): Promise<void> {
    const answer = await worker.ask({ type: 'solve', file }, followProgress());
    if (answer.type === 'refused') return this.refuse(worker, answer.mistakes);
    showMistakes([]);
    setStatus('busy', 'Drawing…');
    const { result } = answer;
    const { slice } = await worker.ask({ type: 'slice', plane: chosenPlane() });
    this.spare = this.results.show({ worker, file, result, slice });
    const { report, failure } = result.runs.flux;
    const iterations = formatCount(report.iterations, 'iteration');
    setStatus('solved', failure ? `Not converged after ${iterations}.` : `Solved in ${iterations}.`);
  }

  private refuse(worker: SolverWorker, mistakes: readonly Mistake[]): void {
    this.spare = worker;
    showMistakes(mistakes);
    const unplaced = mistakes.find(({ name }) => !name);
    setStatus('failed', `Not solved: ${unplaced?.message ?? 'see the marked field.'}`);
  }

  private finish(): void {
    this.running = undefined;
    this.results.showConvergence();
  }
}
