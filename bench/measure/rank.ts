// The program that on-ranks.ts starts on every rank. The first prints all their results, as JSON.
import type * as Mpi from '../../src/mpi/index.js';
import { ENTRY } from '../library.js';
import { SHARED_PROBLEMS } from '../workloads/shared.js';
import { peakBytes } from './memory.js';
import type { RankJob, RankResult } from './on-ranks.js';

const { name, side, warmUp, scan } = JSON.parse(process.argv[2]) as RankJob;
const { startMpi } = (await import(new URL('mpi.js', ENTRY).href)) as typeof Mpi;
const { job } = await startMpi();

(await SHARED_PROBLEMS[name](warmUp, scan))();
const solve = await SHARED_PROBLEMS[name](side, scan);
globalThis.gc?.();
job.ranks.together('the start', () => undefined);
const [before, collectives, start] = [process.memoryUsage.rss(), job.collectives(), performance.now()];
const solved = solve();
const result: RankResult = {
  seconds: (performance.now() - start) / 1000,
  growth: peakBytes() - before,
  collectives: job.collectives() - collectives,
  report: solved.report,
  levels: solved.levels,
  answer: solved.answer(),
};
const all = job.ranks.together('the results', () => job.ranks.gather(result));
if (job.ranks.rank === 0) console.log(JSON.stringify(all));
