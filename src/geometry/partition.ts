import {
  approximate,
  constantSign,
  lastResort,
  narrowed,
  type Approximation,
  type Scales,
  type Unresolved,
} from './approximation.js';
import { axisToHalve, crossing, distortion, MOST_DISTORTION, nonlinearity } from './height-function.js';
import { isRelevant, Subcell } from './subcell.js';
import { best, halves, type Region } from './region.js';
import type { LevelSet } from './sampling.js';

/** Halving stops once a round leaves this many regions open, by dimension. Kinks and crossings are lines in 3D. */
const MOST_KINKED = [0, 0, 128, 20];
const MOST_OPEN = [0, 0, 512, 1024];
const MOST_ROUNDS = 100;
/** More surface than this, relative to a cell's face, may not be lost in regions that resemble nothing. */
const MOST_UNFAITHFUL_SURFACE = 0.05;

export interface Partition {
  readonly subcells: Subcell[];
  /** A level set whose kinks or crossings are approximated to second order only. */
  readonly lowOrder?: number;
  /** A level set that has features too fine for the cell. */
  readonly unresolved?: number;
}

/** A region, and what is known of each level set on it. */
interface KnownRegion {
  readonly region: Region;
  readonly known: readonly (Approximation | undefined)[];
}

interface Verdict extends KnownRegion {
  readonly scales: Scales;
  /** Absent if the part can be a subcell. */
  readonly halve?: number;
  readonly kinked: boolean;
  /** The height axis for all polynomials, if they have one. */
  readonly axis?: number;
}

function examine(
  levelSets: readonly LevelSet[],
  { region, known: inherited }: KnownRegion,
  scales: Scales,
): Verdict {
  const known: (Approximation | undefined)[] = [];
  let unresolved: Unresolved | undefined;
  levelSets.forEach((levelSet, index) => {
    const before = inherited[index];
    if (!isRelevant(known, index)) return void known.push(constantSign(-1));
    const found = before ? narrowed(before, region) : approximate(levelSet, region, scales);
    if ('samples' in found) unresolved ??= found;
    known.push('samples' in found ? undefined : found);
  });
  if (unresolved) return { region, known, scales, halve: unresolved.axisToHalve, kinked: unresolved.kinked };

  const polynomials = known.flatMap((approximation) => approximation!.polynomials);
  const curvature = Math.max(0, ...polynomials.map(nonlinearity));
  if (curvature < 1e-14) return { region, known, scales, kinked: false };
  const axes = [0, 1, 2].slice(0, scales.dimension);
  const worst = (axis: number): number =>
    Math.max(
      ...polynomials.map((polynomial) =>
        polynomial.counts[axis] > 1 ? distortion(polynomial, axis) : Infinity,
      ),
    );
  const axis = best(axes, (candidate) => -worst(candidate));
  const longest = best(axes, (candidate) =>
    polynomials.some(({ counts }) => counts[candidate] > 1) ? region.width[candidate] : 0,
  );
  const eachHasAxis = polynomials.every((polynomial) =>
    axes.some((k) => polynomial.counts[k] > 1 && distortion(polynomial, k) <= MOST_DISTORTION),
  );
  if (!eachHasAxis) return { region, known, scales, halve: axisToHalve(polynomials, axes), kinked: false };
  if (worst(axis) > MOST_DISTORTION) return { region, known, scales, halve: longest, kinked: true };
  // The line where two zero sets cross is placed as if they were planes.
  const cross = polynomials.some((a, index) => polynomials.slice(0, index).some((b) => crossing(a, b, axis)));
  const halve = cross && curvature * scales.size ** (scales.dimension - 1) > 1e-13 ? longest : undefined;
  return { region, known, scales, halve, kinked: true, axis };
}

/** Halves a cell until, on each subcell, the zero sets are height functions with one axis, or planes. */
export function partition(
  levelSets: readonly LevelSet[],
  cell: Region,
  known: KnownRegion['known'],
  { dimension, reach }: Omit<Scales, 'size'>,
): Partition {
  const subcells: Subcell[] = [];
  const result: { lowOrder?: number; unresolved?: number } = {};
  const sizeOf = ({ width }: Region): number =>
    Math.max(width[0], width[1], dimension === 3 ? width[2] : 0) / cell.width[0];
  let unfaithful = 0;

  function settle({ region, known: found, scales, axis }: Verdict): void {
    const surface = scales.size ** (dimension - 1);
    const settled = found.map((approximation, index) => {
      if (approximation?.polynomials.length === 0) return approximation;
      if (surface > 1e-6) result.lowOrder ??= index;
      if (
        approximation &&
        (axis !== undefined ||
          approximation.polynomials.every((polynomial) => nonlinearity(polynomial) < 1e-14))
      )
        return approximation;
      const last = lastResort(levelSets[index], region, scales);
      if (!last.faithful && (unfaithful += surface) > MOST_UNFAITHFUL_SURFACE) result.unresolved ??= index;
      return last.approximation;
    });
    subcells.push(new Subcell(region, settled, dimension, axis));
  }

  for (
    let round = 0, parts: KnownRegion[] = [{ region: cell, known }];
    parts.length > 0 && result.unresolved === undefined;
    round++
  ) {
    const verdicts = parts.map((part) =>
      examine(levelSets, part, { dimension, reach, size: sizeOf(part.region) }),
    );
    const open = verdicts.filter(({ halve }) => halve !== undefined);
    const stop = open.length > MOST_OPEN[dimension] || round === MOST_ROUNDS;
    const stopKinked = open.filter(({ kinked }) => kinked).length > MOST_KINKED[dimension];
    parts = verdicts.flatMap((verdict) => {
      const { region, halve, kinked, scales } = verdict;
      if (halve === undefined)
        subcells.push(new Subcell(region, verdict.known as Approximation[], dimension, verdict.axis));
      else if (
        stop ||
        (kinked && stopKinked) ||
        scales.size < 1e-8 ||
        region.width[halve] < 1e-13 * reach[halve]
      )
        settle(verdict);
      else return halves(region, halve).map((half) => ({ region: half, known: verdict.known }));
      return [];
    });
  }
  return { subcells, ...result };
}
