// Cuts a cell into subcells. What is wrong on a region shrinks with it, and what may be wrong grows with the work that the
// cell has taken. So isolated corners are resolved to rounding, and any cell is done in bounded time.
import { approximate, whereNegative, type Scales, type Unresolved } from './approximation.js';
import { arrange, type Setting } from './arrangement.js';
import { fitBranches } from './branches.js';
import { coincidence } from './crossings.js';
import {
  narrow,
  negative,
  not,
  operandsOf,
  remembering,
  type Choice,
  type Formula,
  type Surface,
} from './formula.js';
import { Polynomial } from './polynomial.js';
import { parts, type Region, type Split } from './region.js';
import { clearSign } from './sampling.js';
import { MOST_POLYNOMIALS, Subcell } from './subcell.js';

/** By dimension: the volume, relative to the cell, that a region may misplace after so many regions, or so many fits. */
const AFTER_REGIONS = [
  (count: number): number => 1e-15 * Math.max(1, count / 300) ** 4,
  (count: number): number => 1e-9 * Math.max(1, count / 200) ** 3,
];
/** In 2D a corner takes a fit or two per cut, and only a kink that runs along the zero set takes more. */
const AFTER_FITS = [
  (count: number, cuts: number): number => 1e-15 * Math.max(1, (1.5 * count) / (cuts + 2)) ** 12,
  (count: number): number => 1e-4 * count,
];
/** Cuts would have to be as fine as a layer is thin to part its sheets, so a fit with this error stands. */
const LAYER_ERROR = 2e-9;
/** One cut lowers the volume that a fit misplaces by at most about this factor. */
const GAIN_OF_A_CUT = 100;
/** By dimension. Past these, nothing is cut again. */
const MOST_FITS = [0, 0, 2000, 400];
const MOST_REGIONS = 20_000;
/** An approximation that errs by more than this share of its variation does not resemble the level set. */
const UNFAITHFUL = 0.15;
/** More surface than this, relative to a cell's face, may not be lost in such regions. */
const MOST_UNFAITHFUL_SURFACE = 0.05;
/** A level set that has misplaced more than this share of a cell is worth a warning. */
const NOTICEABLE = 1e-6;

export interface Partition {
  readonly subcells: Subcell[];
  /** The option whose kinks or crossings were approximated to a low order only. */
  lowOrder?: string;
  /** The option that has features too fine for the cell. */
  unresolved?: string;
}

interface OpenRegion {
  readonly region: Region;
  readonly choices: readonly Choice[];
  /** The option that gave the last of its polynomials. */
  argument: string;
  readonly cuts: number;
  /** The least volume that a fit of branches may be expected to misplace. */
  expected: number;
}

const isPolynomial = (operand: object): operand is Polynomial => operand instanceof Polynomial;

/** With one polynomial for all that have the same zero set. */
function withoutDuplicates(choices: readonly Choice[], dimension: number): readonly Choice[] {
  const distinct: Polynomial[] = [];
  const resolve = (polynomial: Polynomial): Formula | undefined => {
    for (const other of distinct) {
      const sign = coincidence(other, polynomial, dimension);
      if (sign !== 0) return sign > 0 ? negative(other) : not(negative(other));
    }
    return void distinct.push(polynomial);
  };
  return narrow(
    choices,
    remembering((operand) => resolve(operand as Polynomial)),
  );
}

class Partitioner {
  readonly result: Partition = { subcells: [] };
  private readonly dimension: number;
  private readonly axes: number[];
  private regions = 0;
  private fits = 0;
  private misplaced = 0;
  private unfaithful = 0;
  private unfaithfulLength = 0;

  constructor(
    private readonly cellWidth: number,
    private readonly scales: Omit<Scales, 'share'>,
  ) {
    this.dimension = scales.dimension;
    this.axes = scales.dimension === 3 ? [0, 1, 2] : [0, 1];
  }

  /** Makes the region a subcell, or returns its two parts. */
  examine(open: OpenRegion): OpenRegion[] {
    const { region } = open;
    const { dimension, cellWidth, axes } = this;
    const size =
      Math.max(region.width[0], region.width[1], dimension === 3 ? region.width[2] : 0) / cellWidth;
    const setting = { region, axes, cellWidth, size };
    this.regions++;
    const approximated = this.approximated(open, setting, {
      dimension,
      reach: this.scales.reach,
      isLean: this.scales.isLean,
      share: size ** dimension,
    });
    let { choices, split } = approximated;
    for (let tries = 0; !split; tries++) {
      let polynomials = operandsOf(choices) as Polynomial[];
      if (polynomials.length > 1 && polynomials.length <= 4 * MOST_POLYNOMIALS) {
        choices = withoutDuplicates(choices, dimension);
        polynomials = operandsOf(choices) as Polynomial[];
      }
      const isCrowded = polynomials.length > MOST_POLYNOMIALS;
      const found =
        polynomials.length === 0
          ? undefined
          : isCrowded
            ? this.acrossCrowd(polynomials)
            : arrange(polynomials, setting);
      if (!found || Array.isArray(found)) {
        for (const polynomial of polynomials) polynomial.forget();
        this.result.subcells.push(new Subcell(region, dimension, choices, polynomials, found));
        return [];
      }
      const error = isCrowded
        ? 1
        : Math.max(...polynomials.map(({ nonlinearity }) => Math.min(1, nonlinearity)));
      // It is no use to follow a fit much more closely than that follows its level set.
      const inherent = Math.max(...polynomials.map(({ origin, swing }) => origin.error / swing));
      if (
        tries === 0 &&
        this.mayCut(region, found) &&
        error * size ** (dimension - 1) > inherent / 100 &&
        (!this.mayMisplace(error, size) || this.wouldLose(error, size))
      )
        split = found;
      else choices = this.asPlanes(open, choices, polynomials, error, size);
    }
    return parts(region, split).map((part) => ({
      region: part,
      choices,
      argument: open.argument,
      cuts: open.cuts + 1,
      expected: open.expected / GAIN_OF_A_CUT,
    }));
  }

  /** The choices with polynomials for their level sets, and a cut if some level set has none. */
  private approximated(
    open: OpenRegion,
    { region, size }: Setting,
    scales: Scales,
  ): { choices: readonly Choice[]; split?: Split } {
    const unresolved = new Map<Surface, Unresolved>();
    let choices = narrow(open.choices, (operand) => {
      const sign = isPolynomial(operand) || !operand.signOn ? 0 : clearSign(operand, region, this.dimension);
      return sign === 0 ? undefined : sign < 0;
    });
    const resolve = remembering((operand) => {
      if (isPolynomial(operand)) return whereNegative(operand.on(region, true));
      const found = approximate(operand, region, scales);
      if (typeof found === 'object' && 'samples' in found) return void unresolved.set(operand, found);
      if (typeof found === 'object') open.argument = operand.argument;
      return found;
    });
    choices = narrow(choices, resolve);
    for (const [surface, { samples, kinked }] of unresolved) {
      if (!operandsOf(choices).includes(surface)) continue;
      const split = { axis: samples.roughestAxis };
      const mayCut = this.mayCut(region, split) && this.fits < MOST_FITS[this.dimension];
      if (mayCut && !kinked) return { choices, split };
      const allowed = AFTER_FITS[this.dimension - 2](++this.fits, open.cuts);
      if (mayCut && open.expected > allowed) return { choices, split };
      const { formula, branches, isLayered, error } = fitBranches(surface, samples, scales);
      open.expected = error < UNFAITHFUL && !isLayered ? error * scales.share : 0;
      const isGood =
        branches > 1 &&
        error < UNFAITHFUL &&
        (error * scales.share <= allowed || (isLayered && error <= LAYER_ERROR));
      if (mayCut && !isGood && !this.mayMisplace(error, size)) return { choices, split };
      this.account((open.argument = surface.argument), error, size);
      choices = narrow(choices, (operand) => (operand === surface ? formula : undefined));
    }
    return { choices };
  }

  /** Parallel zero sets part soonest along their normal. */
  private acrossCrowd(polynomials: readonly Polynomial[]): Split {
    const weights = this.axes.map((axis) =>
      polynomials.reduce((sum, p) => sum + Math.abs(p.slope(axis)) / p.swing, 0),
    );
    return { axis: weights.indexOf(Math.max(...weights)) };
  }

  /** The last resort. Planes can always be integrated, and of too many the last take their sign at the centre. */
  private asPlanes(
    open: OpenRegion,
    choices: readonly Choice[],
    polynomials: readonly Polynomial[],
    error: number,
    size: number,
  ): Choice[] {
    this.account(open.argument, error, size);
    const resolve = (polynomial: Polynomial): Formula =>
      polynomials.indexOf(polynomial) < MOST_POLYNOMIALS
        ? whereNegative(polynomial.linearised())
        : polynomial.coefficients[0] < 0;
    return narrow(
      choices,
      remembering((operand) => resolve(operand as Polynomial)),
    );
  }

  private mayCut({ width }: Region, { axis }: Split): boolean {
    return (
      this.regions < MOST_REGIONS &&
      width[axis] > Math.max(1e-8 * this.cellWidth, 1e-13 * this.scales.reach[axis])
    );
  }

  private mayMisplace(error: number, size: number): boolean {
    return error * size ** this.dimension <= AFTER_REGIONS[this.dimension - 2](this.regions);
  }

  /** Whether planes would bring the cell close to being refused, as those along a thin wire do, whose volume is nothing. */
  private wouldLose(error: number, size: number): boolean {
    const surface = size ** (this.dimension - 1);
    const spare = MOST_UNFAITHFUL_SURFACE / 2;
    return error > UNFAITHFUL && this.unfaithful + surface > spare && surface > spare / MOST_REGIONS;
  }

  private account(argument: string, error: number, size: number): void {
    this.misplaced += error * size ** this.dimension;
    if (error > UNFAITHFUL) this.unfaithful += size ** (this.dimension - 1);
    if (error > UNFAITHFUL) this.unfaithfulLength += size;
    if (this.misplaced > NOTICEABLE || this.unfaithfulLength > MOST_UNFAITHFUL_SURFACE)
      this.result.lowOrder ??= argument;
    if (this.unfaithful > MOST_UNFAITHFUL_SURFACE) this.result.unresolved ??= argument;
  }
}

/** Cuts a cell until, on each subcell, the zero sets are height functions that cross along simple curves, or planes. */
export function partition(
  choices: readonly Choice[],
  cell: Region,
  scales: Omit<Scales, 'share'>,
): Partition {
  const partitioner = new Partitioner(cell.width[0], scales);
  const { result } = partitioner;
  // Larger regions go first, so that all are treated alike.
  const queue: OpenRegion[] = [{ region: cell, choices, argument: '', cuts: 0, expected: 0 }];
  for (let next = 0; next < queue.length && result.unresolved === undefined; next++)
    queue.push(...partitioner.examine(queue[next]));
  return result;
}
