// A solution of which each rank holds its part. Every answer is the same on all.
import type { Extrema } from '../../answers/extrema.js';
import type { Integrand } from '../../answers/integrals.js';
import type { Part } from '../../answers/region.js';
import { refusePoint } from '../../mesh/place.js';
import type { Share } from '../../mesh/share.js';
import { DgSolution } from '../../solvers/poisson/solution.js';
import type { Field, PerPhase } from '../../validation/field.js';
import { nodeCoordinates } from '../../space/dg-function.js';
import { range } from '../indices.js';

const shareOf = (solution: DgSolution): Share => DgSolution.solvedOf(solution).u.space.share!;

function together<T>(solution: DgSolution, call: string, given: unknown, action: () => T): T {
  // Only plain arguments can be compared, and a bad one is for the call itself to refuse.
  const shown = Object.values(typeof given === 'object' && given ? given : [given ?? ''])
    .map(String)
    .sort()
    .join(', ');
  return shareOf(solution).ranks.together(`${call}(${shown})`, action);
}

function atPoint<T>(
  solution: DgSolution,
  call: string,
  position: (number | undefined)[],
  evaluate: () => T,
): T {
  const { grid } = DgSolution.solvedOf(solution).u.space;
  return shareOf(solution).atPoint(call, position, evaluate, () => refusePoint(grid, position));
}

/** The entries of the owned elements. */
function ownPart(solution: DgSolution, all: Float64Array): Float64Array {
  const { owns, owned } = shareOf(solution);
  const size = all.length / owns.length;
  const own = new Float64Array(size * owned);
  let at = 0;
  owns.forEach(
    (isOwn, element) => isOwn && own.set(all.subarray(size * element, size * (element + 1)), size * at++),
  );
  return own;
}

export class SharedSolution extends DgSolution {
  #values?: Float64Array;
  #coordinates?: Float64Array[];

  override get values(): Float64Array {
    return (this.#values ??= ownPart(this, DgSolution.solvedOf(this).u.nodalValues()));
  }

  override get coordinates(): Float64Array[] {
    return (this.#coordinates ??= nodeCoordinates(DgSolution.solvedOf(this).u.space).map((along) =>
      ownPart(this, along),
    ));
  }

  override at(x: number, y: number, z?: number): number {
    return atPoint(this, 'at', [x, y, z], () => super.at(x, y, z));
  }

  override gradientAt(x: number, y: number, z?: number): number[] {
    return atPoint(this, 'gradientAt', [x, y, z], () => super.gradientAt(x, y, z));
  }

  override flux(boundary?: string): number {
    return together(this, 'flux', boundary, () => super.flux(boundary));
  }

  override integrate(integrand: Integrand, part?: Part): number {
    return together(this, 'integrate', part, () => super.integrate(integrand, part));
  }

  override extrema(part?: Part): Extrema {
    return together(this, 'extrema', part, () => super.extrema(part));
  }

  override errorEstimate(): number {
    return together(this, 'errorEstimate', undefined, () => super.errorEstimate());
  }

  override integral(part?: Part): number {
    return part === undefined
      ? together(this, 'integral', part, () => super.integral())
      : super.integral(part);
  }

  override l2Error(exact: PerPhase<Field>): number {
    return together(this, 'l2Error', undefined, () => super.l2Error(exact));
  }

  override view(): ReturnType<DgSolution['view']> {
    const view = super.view();
    const valuesAt: typeof view.valuesAt = (count, positionOf) =>
      together(this, 'sample', count, () => {
        const values = view.valuesAt(count, positionOf);
        const found = range(count).filter((index) => !Number.isNaN(values[index]));
        const own = { found, values: new Float64Array(found).map((index) => values[index]) };
        for (const part of view.ranks.gather(own))
          part.found.forEach((index, at) => (values[index] = part.values[at]));
        return values;
      });
    return { ...view, valuesAt };
  }
}
