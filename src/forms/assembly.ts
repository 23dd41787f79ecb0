import type { FluxMatrices } from '../multigrid/terms.js';
import type { BlockMatrix } from '../blocks/block-matrix.js';
import { plus, tripleProduct } from '../blocks/spmm.js';
import type { Domain } from '../space/domain.js';
import type { Equation } from './equation.js';
import { Fluxes } from './fluxes.js';
import { assembleGradient, brokenGradient } from './gradient.js';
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
export function fluxesWithMass(
  domain: Domain,
  equation: Equation,
): { fluxes: Fluxes; coefficient: BlockMatrix } {
  const sip = equation.scheme === 'sip';
  const { matrix, means, peaks } = weightedMass(domain, equation.coefficient);
  const widths = sip && domain.bases.own.size > 0 ? traceWidths(domain) : undefined;
  // SIP is stable only if τ outweighs μ at every point.
  return { fluxes: new Fluxes(domain.space, equation, sip ? peaks : means, widths), coefficient: matrix };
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
  coefficient: BlockMatrix,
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
    for (const axis of sip ? space.axes : []) {
      const lifting = assembleGradient(domain, fluxes, axis, 'lifting');
      const term = tripleProduct(gradient[axis].transpose(), coefficient, lifting);
      parts.push(term, term.transpose());
    }
    return plus(parts, { symmetric: true });
  });
  const onInterfaces = domain.facets.filter((facet) => fluxes.isInterface(facet));
  return {
    mass: bases.mass(),
    weightedMass: coefficient,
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
