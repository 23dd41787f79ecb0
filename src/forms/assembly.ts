import { massEntries, type FluxMatrices, type MassEntry, type Masses } from '../multigrid/terms.js';
import type { BlockMatrix } from '../blocks/block-matrix.js';
import { plus, tripleProduct } from '../blocks/spmm.js';
import type { Domain } from '../space/domain.js';
import { fieldsOf, forEachEntry } from './coefficient.js';
import type { Equation } from './equation.js';
import { Fluxes } from './fluxes.js';
import { assembleGradient, brokenGradient } from './gradient.js';
import { materialOf } from './material.js';
import { assembleBoundaryPenalty, assembleResistances, assembleInteriorPenalty } from './penalty.js';
import { traceWidths } from './trace-widths.js';
import { weightedMass } from './weighted-mass.js';

export interface AssembledForms extends FluxMatrices {
  readonly fluxes: Fluxes;
}

/** σM, the boundary penalty and the resistances: what holds a part of the mesh, besides its neighbours' fluxes. */
export function restoringTerms(domain: Domain, fluxes: Fluxes): (BlockMatrix | undefined)[] {
  return [
    weightedMass(domain, fluxes.equation.reaction).matrix,
    assembleBoundaryPenalty(domain, fluxes),
    assembleResistances(domain, fluxes),
  ];
}

/** M_μ, and the fluxes, which depend on it. */
export function fluxesWithMass(domain: Domain, equation: Equation): { fluxes: Fluxes; coefficient: Masses } {
  const sip = equation.scheme === 'sip';
  const entries = fieldsOf(equation).map((fields) => weightedMass(domain, fields));
  const tensorMass: MassEntry[] = [];
  forEachEntry(equation, (row, column, index) =>
    tensorMass.push({ row, column, matrix: entries[index].matrix }),
  );
  // SIP is stable only if τ outweighs μ at every point.
  const sizes = entries.map(({ means, peaks }) => (sip ? peaks : means));
  const material = materialOf(
    equation,
    sizes,
    entries.every(({ isFlat }) => isFlat),
  );
  const widths = sip && domain.bases.own.size > 0 ? traceWidths(domain) : undefined;
  return {
    fluxes: new Fluxes(domain.space, equation, material, { widths }),
    coefficient: { weightedMass: entries[0].matrix, tensorMass: equation.tensor && tensorMass },
  };
}

export function assembleOperators(domain: Domain, equation: Equation, penaltyScale = 1): AssembledForms {
  const { fluxes, coefficient } = fluxesWithMass(domain, equation);
  const reaction = (): BlockMatrix => weightedMass(domain, equation.reaction).matrix;
  return assembleWith(domain, fluxes, coefficient, reaction, { penaltyScale });
}

/**
 * The operators that go with a given M_μ and M_σ. SIP takes the same form, with ∇_h for G and its consistency terms,
 * ∇_hᵀ M_μ L and the transpose, in R. For LDG, `rows` may mark the elements whose share of the forms is wanted.
 */
export function assembleWith(
  domain: Domain,
  fluxes: Fluxes,
  coefficient: Masses,
  reaction: () => BlockMatrix | undefined,
  { penaltyScale = 1, rows }: { penaltyScale?: number; rows?: Uint8Array } = {},
): AssembledForms {
  const { space, bases } = domain;
  const sip = fluxes.equation.scheme === 'sip';
  const gradient = space.axes.map((axis) =>
    sip ? brokenGradient(domain, axis) : assembleGradient(domain, fluxes, axis, 'whole', { rows }),
  );
  const remainder = domain.store.heap.scope(() => {
    const parts = [
      reaction(),
      assembleBoundaryPenalty(domain, fluxes, rows),
      assembleResistances(domain, fluxes, rows),
    ];
    const liftings = sip ? space.axes.map((axis) => assembleGradient(domain, fluxes, axis, 'lifting')) : [];
    for (const { row, column, matrix } of sip ? massEntries(coefficient, space.axes.length) : []) {
      const term = tripleProduct(gradient[row].transpose(), matrix, liftings[column]);
      parts.push(term, term.transpose());
    }
    return plus(parts, { symmetric: true });
  });
  const onInterfaces = domain.facets.filter((facet) => fluxes.isInterface(facet));
  return {
    mass: bases.mass(),
    ...coefficient,
    gradient,
    penalty: assembleInteriorPenalty(domain, fluxes, penaltyScale, { rows }),
    interfacePenalty:
      onInterfaces.length > 0
        ? assembleInteriorPenalty(domain, fluxes, 1, { facets: onInterfaces, rows })
        : undefined,
    remainder,
    fluxes,
  };
}
