import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Image, Report } from '../../src/index.js';
import { ENTRY, io, library } from '../library.js';
import { inRounds } from '../measure/rounds.js';
import { OUR_NAME } from '../measure/sampler.js';
import { scratchFolder } from '../measure/scratch.js';
import { median, timeOnce } from '../measure/time.js';
import { isAvailable, notes } from '../peers/peer.js';
import { petscWithScipy, sevenPoint } from '../peers/petsc/seven-point.js';
import type { Settings } from '../settings.js';
import { formatCount } from '../table.js';
import { corner, ELECTRODE, RANDOM_MEDIA, spe10, SPE10, type Medium } from '../workloads/media.js';
import { BYTES, SECONDS, SOLVER, UNKNOWNS } from './columns.js';
import type { Case, Row, Suite } from './suite.js';

const COMMAND = fileURLToPath(new URL('cli.js', ENTRY));
const PEER = 'seven-point';
const TOLERANCE = 1e-8;

interface Run {
  seconds: number;
  [key: string]: number;
}

/** Takes the solvers in turn. A row has the median time, and the rest of the last run. */
async function sideBySide(
  solvers: Record<string, () => Run | Promise<Run>>,
  settings: Settings,
): Promise<Row[]> {
  const runs = new Map(Object.keys(solvers).map((name) => [name, [] as Run[]]));
  await inRounds(settings, async () => {
    for (const [name, solve] of Object.entries(solvers)) runs.get(name)!.push(await solve());
  });
  return Array.from(runs, ([solver, taken]) => {
    const samples = taken.map(({ seconds }) => seconds);
    return { solver, ...taken.at(-1), samples, seconds: median(samples) };
  });
}

/** Its time is that of labelling, assembly, set-up and solve, without the start of Python. */
function peerRun({ shape, values }: Image, split: number): Run {
  const pores = Uint8Array.from(values, (label) => Number(label === 0));
  const { value, unknowns, iterations, seconds, assemblySeconds } = sevenPoint(
    { shape, values: pores },
    'z',
    split,
  );
  const porosity = pores.reduce((a, b) => a + b) / pores.length;
  return { unknowns, iterations, tortuosity: porosity / value, seconds: seconds + assemblySeconds };
}

/** The whole process, with its start and the reading of the file. */
async function commandRun(path: string, side: number): Promise<Run> {
  const folder = scratchFolder();
  const [probe, peak] = [join(folder, 'probe.cjs'), join(folder, 'peak')];
  const record = `require('node:fs').writeFileSync(${JSON.stringify(peak)}, String(1024 * process.resourceUsage().maxRSS))`;
  writeFileSync(probe, `process.on('exit', () => ${record});`);
  const flags = ['--phase', '0=1', '--axis', 'z', '--crop', String(side), '--json'];
  const { seconds, result } = await timeOnce(() =>
    execFileSync(process.execPath, ['--require', probe, COMMAND, 'effective', path, ...flags], {
      encoding: 'utf8',
    }),
  );
  const { unknowns, iterations, tortuosity } = JSON.parse(result) as Report & { tortuosity: number };
  return {
    unknowns,
    iterations,
    tortuosity,
    seconds,
    bytesPerUnknown: Number(readFileSync(peak, 'utf8')) / unknowns,
  };
}

const hasPeer = ({ peers }: Settings): boolean => peers && isAvailable(petscWithScipy);

async function command(path: string, side: number, settings: Settings): Promise<Row[]> {
  const image = corner(await io.readImage(path), side);
  const peer = hasPeer(settings) && { [PEER]: (): Run => peerRun(image, 1) };
  const [ours, theirs] = await sideBySide({ [OUR_NAME]: () => commandRun(path, side), ...peer }, settings);
  return theirs ? [{ ...ours, overPeer: Number(ours.seconds) / Number(theirs.seconds) }, theirs] : [ours];
}

async function accuracy(path: string, side: number, settings: Settings): Promise<Row[]> {
  const image = corner(await io.readImage(path), side);
  const atDegree = (degree: number) => async (): Promise<Run> => {
    const { seconds, result } = await timeOnce(() =>
      library.effectiveCoefficient(library.createMesh({ image, phases: [0] }), { degree }, 'z', {
        tolerance: TOLERANCE,
      }),
    );
    const { unknowns, iterations } = result.solution.report;
    return { unknowns, iterations, tortuosity: result.volumeFraction / result.value, seconds };
  };
  const ours = [1, 2, 3].map((degree) => [`${OUR_NAME} p=${degree}`, atDegree(degree)] as const);
  const theirs = (hasPeer(settings) ? [1, 2, 4] : []).map(
    (split) => [`${PEER} split=${split}`, (): Run => peerRun(image, split)] as const,
  );
  return sideBySide(Object.fromEntries([...ours, ...theirs]), settings);
}

/** Iterations to the default tolerance on a small mesh, and on one with 64 times the cells. */
function growth(
  name: string,
  small: number[],
  mediumOf: (shape: number[]) => Medium | Promise<Medium>,
  { smoke }: Settings,
): Case[] {
  const large = small.map((count) => count * (smoke ? 1 : 64 ** (1 / small.length))).map(Math.round);
  const solve = async (shape: number[], degree: number): Promise<Run> => {
    const { mesh, coefficient } = await mediumOf(shape);
    const { seconds, result } = await timeOnce(() =>
      library.effectiveCoefficient(library.createMesh(mesh), { degree, coefficient }, 'x'),
    );
    const { unknowns, iterations } = result.solution.report;
    return { unknowns, iterations, seconds };
  };
  return [1, 2].map((degree) => ({
    name: `growth ${name} ${small.length}D p=${degree}`,
    run: async () => [
      {
        solver: OUR_NAME,
        iterationsSmall: (await solve(small, degree)).iterations,
        ...(await solve(large, degree)),
      },
    ],
  }));
}

function realCases(settings: Settings): Case[] {
  const path = settings.image ?? ELECTRODE;
  if (!path) {
    notes.push(
      'Suite images has no scan to measure. Give --image a segmented one of at least 128³ voxels, whose pores are labelled 0.',
    );
    return [];
  }
  const [whole, piece] = settings.smoke ? [16, 8] : [128, 32];
  const pores = async ([side]: number[]): Promise<Medium> => ({
    mesh: { image: corner(await io.readImage(path), side), phases: [0] },
    coefficient: 1,
  });
  return [
    { name: `command n=${whole}`, run: () => command(path, whole, settings) },
    { name: `accuracy n=${piece}`, run: () => accuracy(path, piece, settings) },
    ...growth('scan', [16, 16, 16], pores, settings),
    ...(SPE10
      ? growth(
          'SPE10',
          [100, 20],
          (cells) => ({ mesh: { cells, upper: [2500, 50] }, coefficient: spe10() }),
          settings,
        )
      : []),
  ];
}

export const imageSuite: Suite = {
  name: 'images',
  title: 'Effective coefficients of scans and rough fields, on one thread',
  columns: [
    SOLVER,
    UNKNOWNS,
    { key: 'iterations', title: 'iterations', format: formatCount },
    { key: 'iterationsSmall', title: 'on 1/64', format: formatCount },
    { key: 'tortuosity', title: 'tortuosity', format: (value) => value.toFixed(4) },
    SECONDS,
    { key: 'overPeer', title: 'over peer' },
    BYTES,
  ],
  metric: SECONDS,
  cases: (settings): Case[] => [
    ...realCases(settings),
    ...Object.entries(RANDOM_MEDIA).flatMap(([name, mediumOf]) =>
      [
        [32, 32],
        [12, 12, 12],
      ].flatMap((small) => growth(name, small, mediumOf, settings)),
    ),
  ],
};
