import { onRanks, openMpi, type RankJob, type RankResult } from '../measure/on-ranks.js';
import { modelOf, trafficOf, type Network } from '../measure/rank-model.js';
import { inRounds } from '../measure/rounds.js';
import { median } from '../measure/time.js';
import { isAvailable, notes } from '../peers/peer.js';
import type { Settings } from '../settings.js';
import { formatCount } from '../table.js';
import { ELECTRODE } from '../workloads/media.js';
import type { SharedName } from '../workloads/shared.js';
import { checkBelow } from '../workloads/workload.js';
import { BYTES, percent, SECONDS, SOLVER, SPEED_UP, UNKNOWNS } from './columns.js';
import type { Case, Row, Suite } from './suite.js';

/** Cells per axis. */
const SIDES: Record<SharedName, number> = { uniform: 64, varying: 64, ball: 64, electrode: 128 };
/** Problems that fill much of one rank's 4 GiB. */
const SHARE_SIDES: typeof SIDES = { uniform: 96, varying: 80, ball: 80, electrode: 192 };
const LARGE_SIDES: Partial<typeof SIDES> = { uniform: 160, electrode: 256 };
/** A larger warm-up would leave memory behind, which hides some of the growth. */
const TINY = 4;
/** A cluster with InfiniBand whose nodes have about ten ranks to a link. */
const NETWORK: Network = { latency: 5e-6, bandwidth: 1e9 };

const ranksName = (ranks: number): string => `${formatCount(ranks)} rank${ranks > 1 ? 's' : ''}`;

function rowOf(
  solver: string,
  { report: { unknowns, iterations, phases }, seconds, answer }: RankResult,
): Row {
  return { solver, unknowns, iterations, answer, ...phases, seconds };
}

function checkAgreement(shared: RankResult, alone: RankResult): void {
  checkBelow('The difference from one rank', Math.abs(shared.answer / alone.answer - 1), 1e-7);
}

/** Two solves that share nothing show what the machine's two cores can give. */
async function speed(job: RankJob, settings: Settings): Promise<Row[]> {
  const [alone, shared, apart]: RankResult[][] = [[], [], []];
  await inRounds(settings, async () => {
    alone.push(await onRanks(1, job));
    shared.push(await onRanks(2, job));
    const both = await Promise.all([1, 1].map((ranks) => onRanks(ranks, job)));
    apart.push({ ...both[0], seconds: (both[0].seconds + both[1].seconds) / 4 });
  });
  checkAgreement(shared[0], alone[0]);
  return Object.entries({ '1 rank': alone, '2 ranks': shared, 'each of 2 at once': apart }).map(
    ([solver, runs]) => {
      const samples = runs.map(({ seconds }) => seconds);
      const speedUp = median(samples.map((seconds, round) => alone[round].seconds / seconds));
      return { ...rowOf(solver, runs[0]), samples, seconds: median(samples), speedUp };
    },
  );
}

/** A rank's share is what one rank needs for the whole, over the number of ranks. */
async function memory(job: RankJob, counts: number[]): Promise<Row[]> {
  const rows: Row[] = [];
  let alone: RankResult | undefined;
  for (const ranks of counts) {
    const result = await onRanks(ranks, { ...job, warmUp: TINY });
    const { growth, report } = result;
    if (ranks === 1) alone = result;
    if (alone) checkAgreement(result, alone);
    rows.push({
      ...rowOf(ranksName(ranks), result),
      bytesPerUnknown: (ranks * growth) / report.unknowns,
      ofShare: alone && (ranks * growth) / alone.growth,
      ofHeapShare: alone && (ranks * report.memoryBytes) / alone.report.memoryBytes,
    });
  }
  return rows;
}

/** The traffic is counted on 4 × 4 × 4 ranks, of which the inner ones have neighbours on all sides. */
async function prediction(job: RankJob, ranks: number): Promise<Row[]> {
  const [alone, shared] = [await onRanks(1, job), await onRanks(ranks, { ...job, warmUp: TINY })];
  checkAgreement(shared, alone);
  const seconds = modelOf(alone, shared, NETWORK);
  const predicted = (kind: string, cells: number, count: number): Row => ({
    solver: `predicted, ${kind}, ${ranksName(count)}`,
    unknowns: (cells * alone.report.unknowns) / job.side ** 3,
    seconds: seconds(cells, count),
    efficiency: seconds(cells, 1) / count / seconds(cells, count),
  });
  const counts = [2, 8, 64, 256, 1024];
  return [
    rowOf('measured, 1 rank', alone),
    { ...rowOf(`measured, ${ranksName(ranks)}`, shared), collectives: shared.collectives },
    ...trafficOf(shared.levels!)
      .filter((level) => level.ranks > 1)
      .map((level, depth) => ({ ...level, solver: `measured, level ${depth}, ${ranksName(level.ranks)}` })),
    ...counts.map((count) => predicted('64³ cells each', 64 ** 3 * count, count)),
    ...counts.map((count) => predicted('32³ cells each', 32 ** 3 * count, count)),
    ...counts.slice(1).map((count) => predicted('160³ cells in all', 160 ** 3, count)),
  ];
}

export const mpiSuite: Suite = {
  name: 'mpi',
  title: 'Several ranks on this machine, in 3D',
  columns: [
    SOLVER,
    UNKNOWNS,
    { key: 'iterations', title: 'iterations', format: String },
    { key: 'answer', title: 'answer', format: (value) => value.toPrecision(8) },
    ...['mesh', 'assembly', 'hierarchy', 'iteration'].map((key) => ({ key, title: key })),
    SECONDS,
    SPEED_UP,
    BYTES,
    { key: 'ofShare', title: 'largest/share' },
    { key: 'ofHeapShare', title: 'in WebAssembly' },
    ...['collectives', 'messages', 'bytes'].map((key) => ({ key, title: key, format: formatCount })),
    { key: 'efficiency', title: 'efficiency', format: percent },
  ],
  metric: SECONDS,
  cases(settings: Settings): Case[] {
    const { smoke, image: scan = ELECTRODE } = settings;
    const caseOf = (
      kind: string,
      name: SharedName,
      side: number,
      run: (job: RankJob) => Promise<Row[]>,
    ): Case => ({
      name: `${kind} ${name}`,
      async run(): Promise<Row[]> {
        if (name === 'electrode' && !scan)
          notes.push('The electrode is not here, so it is left out. Give a scan with --image.');
        else if (isAvailable(openMpi))
          return run({ name, scan, side: smoke ? 12 : side, warmUp: smoke ? TINY : SIDES[name] / 2 });
        return [];
      },
    });
    const each = (
      kind: string,
      sides: Partial<typeof SIDES>,
      run: (job: RankJob) => Promise<Row[]>,
    ): Case[] => Object.entries(sides).map(([name, side]) => caseOf(kind, name as SharedName, side, run));
    return [
      ...each('speed', SIDES, (job) => speed(job, settings)),
      ...each('share', SHARE_SIDES, (job) => memory(job, smoke ? [1, 2] : [1, 2, 4, 8])),
      ...each('large', LARGE_SIDES, (job) => memory(job, [smoke ? 2 : 4])),
      ...each('prediction', { uniform: 64 }, (job) => prediction(job, smoke ? 2 : 64)),
    ];
  },
};
