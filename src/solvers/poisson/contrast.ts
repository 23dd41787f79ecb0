// What a problem needs when μ spans many orders of magnitude.
import type { Domain } from '../../space/domain.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { Vector } from '../../runtime/vector.js';
import type { Scaling } from '../../krylov/system.js';
import type { FluxMatrices } from '../../multigrid/terms.js';
import { wholeMesh } from './components.js';
import { Inclusions, MILD } from './inclusions.js';

/** Up to this ratio of μ, a cycle in single precision does, if μ jumps only at interfaces. */
const MOST_IN_SINGLES = 2000;
/** A phase whose values are this much smaller than another's tightens the tolerance in proportion. */
const SMALL_PHASE = 1e-3;

/** A large resistance counts as a layer of very small μ. */
export function hasContrast({ range: [least, greatest], resistances }: Fluxes): boolean {
  return greatest > MILD * least || resistances.hasWeak;
}

export interface ContrastScaling extends Scaling {
  /** The greatest ratio of μ that magnifies the rounding errors of a product. */
  readonly ratioWithin: number;
}

/** The ratio of μ that deflation leaves: all that is within a material, and what is mild between materials. */
export function undeflatedRatio({ range }: Fluxes, scaling?: ContrastScaling): number {
  return Math.min(range[1] / range[0], MILD * (scaling?.ratioWithin ?? 1));
}

export function needsDoubles(fluxes: Fluxes, scaling: ContrastScaling): boolean {
  const [least, greatest] = fluxes.range;
  return (
    greatest > MOST_IN_SINGLES * least ||
    undeflatedRatio(fluxes, scaling) > MILD ||
    fluxes.resistances.hasWeak
  );
}

/** For a discretisation that has all of G at hand. Only a mesh on which μ jumps needs the `forms`. */
export function contrastScaling(
  domain: Domain,
  fluxes: Fluxes,
  onDirichlet: Uint8Array,
  forms?: FluxMatrices,
): ContrastScaling {
  const inclusions = new Inclusions(domain, fluxes, onDirichlet);
  domain.store.heap.scope(() => inclusions.complete([forms && inclusions.share(forms)]));
  return scalingWith(domain, fluxes, inclusions);
}

/** Residuals count as r / μ, which has the units of u in every phase. */
export function scalingWith(
  { space, store, bases }: Domain,
  fluxes: Fluxes,
  inclusions?: Inclusions,
): ContrastScaling {
  const { means, range } = fluxes;
  const weights = store.heap.store(means.map((mu) => (range[0] / mu) ** 2));
  let sink: Vector | undefined;
  const makeSink = (): Vector => {
    const vector = new Vector(store.heap, space.unknowns);
    wholeMesh(bases).add(1, vector);
    const { doubles } = vector;
    for (let at = 0; at < doubles.length; at++)
      doubles[at] *= fluxes.mu(Math.floor(at / space.size)) / range[1];
    return vector;
  };
  return {
    sink: () => (sink ??= makeSink()),
    ratioWithin: inclusions?.ratioWithin ?? 1,
    wrap: (matrix) => inclusions?.wrap(matrix) ?? matrix,
    norm: (r: Vector): number => r.weightedNorm(weights, space.size),
    tightening({ doubles }: Vector): number {
      const largest: number[] = [];
      for (let element = 0, at = 0; element < space.elements.count; element++) {
        let size = largest[space.phaseOf(element)] ?? 0;
        for (const end = at + space.size; at < end; at++) size = Math.max(size, Math.abs(doubles[at]));
        largest[space.phaseOf(element)] = size;
      }
      const all = space.ranks.gather(largest);
      for (const sizes of all)
        sizes.forEach((size, phase) => (largest[phase] = Math.max(largest[phase] ?? 0, size)));
      const present = largest.filter(() => true);
      return Math.min(1, Math.min(...present) / (SMALL_PHASE * Math.max(...present))) || 0;
    },
  };
}
