import type { Report } from '../../src/index.js';
import type { Row } from '../suites/suite.js';
import type { Accuracy, Workload } from '../workloads/workload.js';
import { peakBytes } from './memory.js';
import { median, timeOnce } from './time.js';

export const OUR_NAME = 'ldg-multigrid';

export interface Summary extends Row, Accuracy {
  unknowns: number;
  iterations: number;
  seconds: number;
  microseconds: number;
  hierarchy: number;
  iteration: number;
}

/** Collects timed runs of one workload. Constructing it makes the warm-up run, whose answer is checked. */
export class Sampler {
  readonly accuracy: Accuracy;
  private readonly peakMegabytes: number;
  private readonly runs: { seconds: number; report: Report }[] = [];

  constructor(private readonly workload: Workload) {
    const solved = workload();
    this.peakMegabytes = peakBytes() / 1e6;
    this.accuracy = solved.check();
  }

  async sample(): Promise<void> {
    const { seconds, result } = await timeOnce(() => this.workload().report);
    this.runs.push({ seconds, report: result });
  }

  /** The seconds of the run that other work on the machine disturbed least. */
  fastest(phase: keyof Report['phases']): number {
    return Math.min(...this.runs.map(({ report }) => report.phases[phase]));
  }

  summary(): Summary {
    const { runs } = this;
    const { unknowns, iterations, threads, memoryBytes } = runs[0].report;
    const phase = (name: keyof Report['phases']): number =>
      median(runs.map(({ report }) => report.phases[name]));
    const samples = runs.map((run) => run.seconds);
    const seconds = median(samples);
    return {
      solver: OUR_NAME,
      unknowns,
      iterations,
      threads,
      ...this.accuracy,
      seconds,
      samples,
      microseconds: (1e6 * seconds) / unknowns,
      mesh: phase('mesh'),
      assembly: phase('assembly'),
      hierarchy: phase('hierarchy'),
      iteration: phase('iteration'),
      peakMegabytes: this.peakMegabytes,
      heapMegabytes: memoryBytes / 1e6,
    };
  }
}
