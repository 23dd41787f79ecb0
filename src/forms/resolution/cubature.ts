import { gaussRule } from '../../basis/legendre.js';

/** A box in physical coordinates. Along an axis on which it is flat, its width is 0. */
export interface Extent {
  readonly lower: readonly number[];
  readonly width: readonly number[];
}

/** How far a Gauss rule is from an integral. */
export interface Shortfall {
  /** The integral less the rule's value, and how uncertain that still is. */
  readonly missed: number;
  readonly doubt: number;
  /** Where the function is hardest to integrate. */
  readonly place: readonly number[];
}

interface Estimate extends Extent {
  readonly integral: number;
  readonly magnitude: number;
  /** Its share of what the last halving changed. */
  doubt: number;
}

/** Halving stops at this relative change, or after this many halvings. */
const SETTLED = 1e-4;
const MOST_HALVINGS = 24;

type Integrand = (x: number, y: number, z: number) => number;

function byGauss(f: Integrand, { lower, width }: Extent, order: number): Estimate {
  const point = { points: Float64Array.of(0), weights: Float64Array.of(1) };
  const [x, y, z] = width.map((side) => (side > 0 ? gaussRule(order) : point));
  const measure = width.reduce((product, side) => product * (side || 1), 1);
  let [integral, magnitude] = [0, 0];
  for (let k = 0; k < z.points.length; k++) {
    for (let j = 0; j < y.points.length; j++) {
      for (let i = 0; i < x.points.length; i++) {
        const value = f(
          lower[0] + width[0] * x.points[i],
          lower[1] + width[1] * y.points[j],
          lower[2] + width[2] * z.points[k],
        );
        const term = measure * x.weights[i] * y.weights[j] * z.weights[k] * value;
        integral += term;
        magnitude += Math.abs(term);
      }
    }
  }
  return { lower, width, integral, magnitude, doubt: 0 };
}

function halves(whole: Extent): Extent[] {
  const width = whole.width.map((side) => side / 2);
  return width.reduce(
    (parts: Extent[], side, axis) =>
      side > 0
        ? parts.flatMap(({ lower }) =>
            [lower, lower.with(axis, lower[axis] + side)].map((at) => ({ lower: at, width })),
          )
        : parts,
    [{ lower: whole.lower, width }],
  );
}

/** What the Gauss rule of `order` points misses on a box, found by halving the box wherever that changes most. */
export function shortfallOfGauss(f: Integrand, box: Extent, order: number): Shortfall {
  const whole = byGauss(f, box, order);
  const parts = [whole];
  const total = (key: 'integral' | 'magnitude' | 'doubt'): number =>
    parts.reduce((sum, part) => sum + part[key], 0);
  let hardest = whole;
  for (let halving = 0; halving < MOST_HALVINGS; halving++) {
    const children = halves(hardest).map((half) => byGauss(f, half, order));
    const change = Math.abs(children.reduce((sum, { integral }) => sum + integral, -hardest.integral));
    const magnitude = children.reduce((sum, child) => sum + child.magnitude, 0) || 1;
    // The change may lie in any child, but most likely in those that hold most.
    for (const child of children)
      child.doubt = (change * (1 / children.length + child.magnitude / magnitude)) / 2;
    parts.splice(parts.indexOf(hardest), 1, ...children);
    hardest = parts.reduce((a, b) => (b.doubt > a.doubt ? b : a));
    if (total('doubt') <= SETTLED * total('magnitude')) break;
  }
  return {
    missed: total('integral') - whole.integral,
    doubt: total('doubt'),
    place: hardest.lower.map((start, axis) => start + hardest.width[axis] / 2),
  };
}
