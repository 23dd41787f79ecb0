// What a problem needs when μ spans many orders of magnitude.
import { restoringTerms } from '../../forms/assembly.js';
import type { Domain } from '../../space/domain.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { assembleGradient } from '../../forms/gradient.js';
import { assembleInteriorPenalty } from '../../forms/penalty.js';
import { compile } from '../../backends/stencil/operator.js';
import { multiply, sumOfProducts } from '../../blocks/spmm.js';
import type { Vector } from '../../runtime/vector.js';
import { DeflatedOperator } from '../../krylov/deflation.js';
import type { LinearOperator } from '../../backends/backend.js';
import type { Scaling } from '../../krylov/system.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { components } from './components.js';

/** Up to this ratio of μ, a plain residual norm does. */
const MILD = 200;
/** Up to this one, a cycle in single precision does too, if μ jumps only at interfaces. */
const MOST_IN_SINGLES = 2000;
/** A phase whose values are this much smaller than another's tightens the tolerance in proportion. */
const SMALL_PHASE = 1e-3;

export function hasContrast({ range: [least, greatest] }: Fluxes): boolean {
  return greatest > MILD * least;
}

/** The ratio of μ that deflation leaves: all that is within a phase, and what is mild between phases. */
export function undeflatedRatio({ range, means, space }: Fluxes): number {
  const [least, greatest]: number[][] = [[], []];
  means.forEach((mu, element) => {
    const phase = space.phaseOf(element);
    least[phase] = Math.min(least[phase] ?? mu, mu);
    greatest[phase] = Math.max(greatest[phase] ?? mu, mu);
  });
  const within = greatest.reduce((ratio, mu, phase) => Math.max(ratio, mu / least[phase]), 1);
  return Math.min(range[1] / range[0], MILD * within);
}

export function needsDoubles(fluxes: Fluxes): boolean {
  const [least, greatest] = fluxes.range;
  return greatest > MOST_IN_SINGLES * least || undeflatedRatio(fluxes) > MILD;
}

/** Splits the mesh at interfaces of high contrast, and deflates the pieces that no Dirichlet side holds. */
function deflation(
  domain: Domain,
  fluxes: Fluxes,
  onDirichlet: Uint8Array,
  weightedMass?: BlockMatrix,
  gradient?: (axis: number) => BlockMatrix,
): Scaling['wrap'] {
  const { space, bases, store } = domain;
  const alike = (a: number, b: number): boolean =>
    space.phaseOf(a) === space.phaseOf(b) || Math.abs(Math.log(fluxes.mu(a) / fluxes.mu(b))) < Math.log(MILD);
  const { labels, unpinned: floating } = components(bases, onDirichlet, alike);
  if (floating.length === 0) return (matrix) => matrix;
  const between = domain.patches.filter(({ inner, outer }) => outer >= 0 && labels[inner] !== labels[outer]);
  const onConstants = store.heap.scope(() => {
    const summands = [
      ...restoringTerms(domain, fluxes),
      assembleInteriorPenalty(domain, fluxes, 1, { patches: between, onConstants: true }),
    ];
    const products = (gradient ? space.axes : []).map((axis) => ({
      left: gradient!(axis).transpose(),
      right: multiply(
        weightedMass!,
        assembleGradient(domain, fluxes, axis, 'lifting', { patches: between, onConstants: true }),
      ),
    }));
    return compile(sumOfProducts([...products, ...summands.map((left) => ({ left }))]));
  });
  return (matrix): LinearOperator =>
    new DeflatedOperator(matrix, onConstants, floating, { heap: store.heap, length: space.unknowns });
}

/** Residuals count as r / μ, which has the units of u in every phase. Only a mesh with interfaces needs M_μ, and G in the rows that lift them. */
export function contrastScaling(
  domain: Domain,
  fluxes: Fluxes,
  onDirichlet: Uint8Array,
  weightedMass?: BlockMatrix,
  gradient?: (axis: number) => BlockMatrix,
): Scaling {
  const { space, store } = domain;
  const { means, range } = fluxes;
  const weights = store.heap.store(means.map((mu) => (range[0] / mu) ** 2));
  return {
    wrap: deflation(domain, fluxes, onDirichlet, weightedMass, gradient),
    norm: (r: Vector): number => r.weightedNorm(weights, space.size),
    tightening({ doubles }: Vector): number {
      const largest: number[] = [];
      for (let element = 0, at = 0; element < space.elements.count; element++) {
        let size = largest[space.phaseOf(element)] ?? 0;
        for (const end = at + space.size; at < end; at++) size = Math.max(size, Math.abs(doubles[at]));
        largest[space.phaseOf(element)] = size;
      }
      const present = largest.filter(() => true);
      return Math.min(1, Math.min(...present) / (SMALL_PHASE * Math.max(...present))) || 0;
    },
  };
}
