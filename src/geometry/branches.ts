// Recovers the smooth branches of a level set with kinks, such as the min or max of shapes, from its values alone.
import { smallMatrix } from '../dense/small-matrix.js';
import { whereNegative, type Scales } from './approximation.js';
import { fitBranch, probe, smoothGroups, type Probe } from './branch-samples.js';
import { chebyshevInterpolation, mapIndex } from './chebyshev.js';
import { areApart } from './crossings.js';
import { join, type Formula, type Surface } from './formula.js';
import { Polynomial } from './polynomial.js';
import { best, coordinateAt } from './region.js';
import type { NodeValues } from './sampling.js';

const MOST_BRANCHES = 8;
/** A fit with a smaller error, relative to the variation, is as good as exact. */
const EXACT = 1e-11;
/** The factor by which a curved branch's error may grow a little way beyond its samples. */
const EXTRAPOLATION = 300;

export interface BranchFit {
  /** Where the level set is negative. */
  readonly formula: Formula;
  readonly branches: number;
  /** Whether the zero set has two sheets that do not meet, as a thin shell has. */
  readonly isLayered: boolean;
  /** The largest error at the samples, relative to their variation; 1 if the error could close a gap between two branches. */
  readonly error: number;
}

/** A branch's values at the nodes of the samples. */
function atNodes({ counts, coefficients }: Polynomial, samples: NodeValues): readonly number[] {
  let values = coefficients;
  for (let axis = 0, inner = 1; axis < 3; inner *= samples.counts[axis++]) {
    const { nodes } = chebyshevInterpolation(samples.counts[axis]);
    const table = smallMatrix(nodes.length, counts[axis], (node, k) => Math.cos(k * Math.acos(nodes[node])));
    values = mapIndex(table, values, inner);
  }
  return values;
}

interface Combination {
  /** The function is the max, over these bit masks, of the min of their branches. */
  readonly clauses: number[];
  readonly error: number;
  readonly worstNode: number;
}

/** A continuous piecewise function is the max, over points, of the min of the branches that are not below it there. */
function combine(
  heights: readonly (readonly number[])[],
  values: readonly number[],
  floor: number,
): Combination {
  const least = (clause: number, node: number): number => {
    let low = Infinity;
    for (let branch = 0; branch < heights.length; branch++)
      if (clause & (1 << branch)) low = Math.min(low, heights[branch][node]);
    return low;
  };
  const masks = new Set<number>();
  values.forEach((value, node) => {
    const active = best(heights, (height) => -Math.abs(height[node] - value))[node];
    masks.add(
      heights.reduce((mask, height, branch) => (height[node] >= active ? mask | (1 << branch) : mask), 0),
    );
  });
  // A clause from a point next to a kink may be wrong; such a one rises above the function elsewhere.
  const candidates = Array.from(masks, (clause) => ({
    clause,
    excess: values.reduce((most, value, node) => Math.max(most, least(clause, node) - value), 0),
  })).sort((a, b) => a.excess - b.excess);
  const reached = values.map(() => -Infinity);
  let found = { clauses: [] as number[], error: Infinity, worstNode: 0 };
  candidates.forEach(({ clause }, index) => {
    let [error, worstNode] = [0, 0];
    for (let node = 0; node < values.length; node++) {
      reached[node] = Math.max(reached[node], least(clause, node));
      if (Math.abs(reached[node] - values[node]) > error)
        [error, worstNode] = [Math.abs(reached[node] - values[node]), node];
    }
    if (error < found.error - floor)
      found = { clauses: candidates.slice(0, index + 1).map((item) => item.clause), error, worstNode };
  });
  const isNeeded = (clause: number): boolean =>
    !found.clauses.some((other) => other !== clause && (other & clause) === other);
  return { ...found, clauses: found.clauses.filter(isNeeded) };
}

/** Whether two branches face each other across a gap that the error could close. */
function isTooThin(branches: readonly Polynomial[], error: number): boolean {
  return branches.some((a, index) =>
    branches.slice(0, index).some((b) => {
      const sum = a.combined(1, b, a.linearSwing / b.linearSwing);
      return (
        a.mayVanish && sum.swing < 0.15 * a.swing && Math.abs(sum.coefficients[0]) + sum.swing < 10 * error
      );
    }),
  );
}

/** Polynomials, and the logic that joins them, which approximate a sampled level set. */
export function fitBranches(surface: Surface, samples: NodeValues, { dimension, reach }: Scales): BranchFit {
  const { region, values, variation, counts } = samples;
  const noise = samples.noise(reach);
  const exact = EXACT * variation + 8 * noise;
  const point = new Float64Array(3);
  const misfit = (branch: Polynomial, probes: readonly Probe[]): number =>
    probes.reduce((most, item) => {
      for (let axis = 0; axis < 3; axis++) point[axis] = coordinateAt(region, axis, item.point[axis]);
      return Math.max(most, Math.abs(branch.at(point) - item.value));
    }, 0);
  const fit = (probes: readonly Probe[], curved: boolean): Polynomial => {
    const series = fitBranch(probes, dimension, curved);
    return new Polynomial(region, series.counts, series.coefficients, { source: series, noise, error: 0 });
  };

  const closest = (group: readonly Probe[]): Polynomial => {
    const plane = fit(group, false);
    return misfit(plane, group) <= exact ? plane : fit(group, true);
  };

  const branches: Polynomial[] = [];
  const members: Probe[][] = [];
  const grown = new Set<number>();
  // A branch errs by up to this beyond its own samples.
  let doubt = 4 * exact;
  for (const group of smoothGroups(surface, region, dimension)) {
    const known = branches.findIndex((branch) => misfit(branch, group) <= doubt);
    if (known >= 0) grown.add(known);
    if (known >= 0) members[known].push(...group);
    else if (branches.length < MOST_BRANCHES) {
      members.push(group);
      branches.push(closest(group));
      const residual = misfit(branches.at(-1)!, group);
      if (residual > exact)
        doubt = Math.max(doubt, 4 * residual, Math.min(EXTRAPOLATION * residual, 1e-3 * variation));
    }
  }
  for (const branch of grown) branches[branch] = closest(members[branch]);
  const heights = branches.map((branch) => atNodes(branch, samples));
  let found = combine(heights, values, noise);
  // A branch that is too narrow for any group gets its tangent plane at the node where it shows most.
  while (found.error > doubt && branches.length < MOST_BRANCHES) {
    const { nodes } = chebyshevInterpolation(counts[0]);
    const place = [0, 1, 2].map((axis) =>
      axis < dimension ? 0.9999 * nodes[Math.floor(found.worstNode / counts[0] ** axis) % counts[0]] : 0,
    );
    const plane = fit([probe(surface, region, dimension, place)], false);
    const better = combine([...heights, atNodes(plane, samples)], values, noise);
    if (!(better.error < found.error)) break;
    heights.push(atNodes(plane, samples));
    branches.push(plane);
    found = better;
  }

  const { error } = found;
  const signs = branches.map(({ counts: sizes, coefficients, origin: { source } }) => {
    const origin = {
      source,
      noise: Math.max(noise, Math.min(error, exact) / 4),
      error: error > exact ? error : 0,
    };
    return whereNegative(
      new Polynomial(region, sizes, coefficients, origin),
      Math.max(origin.noise, error / 100),
    );
  });
  const clauses = found.clauses.map((clause) =>
    join(
      false,
      signs.filter((_, branch) => clause & (1 << branch)),
    ),
  );
  const active = signs.flatMap((sign) =>
    typeof sign === 'object' && 'operand' in sign ? [sign.operand as Polynomial] : [],
  );
  const isLayered = active.length === 2 && areApart(active[0], active[1]);
  const isDoubtful = !(error <= exact) && (!(error < variation) || isTooThin(branches, error));
  return {
    formula: join(true, clauses),
    branches: branches.length,
    isLayered,
    error: isDoubtful ? 1 : error / variation,
  };
}
