// What a problem needs when μ spans many orders of magnitude.
import type { Domain } from '../../space/domain.js';
import type { Fluxes } from '../../forms/fluxes.js';
import type { Vector } from '../../runtime/vector.js';
import type { Scaling } from '../../krylov/system.js';
import type { FluxMatrices } from '../../multigrid/terms.js';
import { Inclusions, MILD } from './inclusions.js';

/** Up to this ratio of μ, a cycle in single precision does, if μ jumps only at interfaces. */
const MOST_IN_SINGLES = 2000;
/** A phase whose values are this much smaller than another's tightens the tolerance in proportion. */
const SMALL_PHASE = 1e-3;

/** A large resistance counts as a layer of very small μ. */
export function hasContrast({ range: [least, greatest], resistances }: Fluxes): boolean {
  return greatest > MILD * least || resistances.weak.size > 0;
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
  return (
    greatest > MOST_IN_SINGLES * least || undeflatedRatio(fluxes) > MILD || fluxes.resistances.weak.size > 0
  );
}

/** For a discretisation that has all of G at hand. Only a mesh with interfaces needs the `forms`. */
export function contrastScaling(
  domain: Domain,
  fluxes: Fluxes,
  onDirichlet: Uint8Array,
  forms?: FluxMatrices,
): Scaling {
  const inclusions = new Inclusions(domain, fluxes, onDirichlet);
  domain.store.heap.scope(() => inclusions.complete([forms && inclusions.share(forms)]));
  return scalingWith(domain, fluxes, inclusions);
}

/** Residuals count as r / μ, which has the units of u in every phase. */
export function scalingWith({ space, store }: Domain, fluxes: Fluxes, inclusions: Inclusions): Scaling {
  const { means, range } = fluxes;
  const weights = store.heap.store(means.map((mu) => (range[0] / mu) ** 2));
  return {
    wrap: (matrix) => inclusions.wrap(matrix),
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
