// Runs one solve at a time, on another worker than the one on display, so that a cancel loses nothing.
import type { Editor } from './editor.js';
import { formatNumber } from './format.js';
import { chosenPlane, type Results } from './results.js';
import { SolverWorker, Stopped } from './solver-worker.js';
import { setStatus, showFailure } from './status.js';

export class Runner {
  private running?: { worker: SolverWorker; file: string };
  /** A used worker has its code compiled already. */
  private spare?: SolverWorker;

  constructor(
    private readonly editor: Editor,
    private readonly results: Results,
  ) {}

  async solve(file: string): Promise<void> {
    // Leaving the editor for the Solve button asks twice.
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
    this.running = undefined;
    this.results.showInternals().catch(showFailure);
  }

  cancel(): void {
    if (!this.running) return;
    this.running.worker.stop();
    this.running = undefined;
    setStatus('cancelled', 'Cancelled.');
  }

  private async run(worker: SolverWorker, file: string): Promise<void> {
    const start = performance.now();
    const answer = await worker.ask({ type: 'solve', file }, (text) => setStatus('busy', text));
    this.editor.showMistakes(answer.type === 'refused' ? answer.mistakes : []);
    if (answer.type === 'refused') {
      this.spare = worker;
      return setStatus('failed', 'Not solved: see the mistakes under the file.');
    }
    const { result } = answer;
    const [{ slice }] = await Promise.all([
      worker.ask({ type: 'slice', plane: chosenPlane() }),
      this.results.prepareFor(result),
    ]);
    if (this.running?.worker !== worker) throw new Stopped();
    const released = this.results.show({ worker, result, slice });
    if (released?.isIdle) this.spare = released;
    else released?.stop();
    const seconds = formatNumber((performance.now() - start) / 1000, 2);
    setStatus(
      'solved',
      result.failure ? 'Stopped short of the accuracy asked for.' : `Solved in ${seconds} s.`,
    );
  }
}
