import type { FluxMatrices } from '../multigrid/terms.js';
import type { BlockMatrix } from '../blocks/block-matrix.js';
import { plus, tripleProduct } from '../blocks/spmm.js';
import type { Domain } from '../space/domain.js';
import type { Equation } from './equation.js';
import { Fluxes } from './fluxes.js';
import { assembleGradient, brokenGradient } from './gradient.js';
import { assembleBoundaryPenalty, assembleInteriorPenalty } from './penalty.js';
import { traceWidths } from './trace-widths.js';
import { weightedMass } from './weighted-mass.js';

export interface AssembledForms extends FluxMatrices {
  readonly fluxes: Fluxes;
}

/** σM and the boundary penalty: all that a constant feels. */
export function restoringTerms(domain: Domain, fluxes: Fluxes): BlockMatrix[] {
  return [weightedMass(domain, fluxes.equation.reaction).matrix, assembleBoundaryPenalty(domain, fluxes)];
}

export function assembleOperators(domain: Domain, equation: Equation, penaltyScale = 1): AssembledForms {
  const { space, bases } = domain;
  const sip = equation.scheme === 'sip';
  const coefficient = weightedMass(domain, equation.coefficient);
  const fluxes = new Fluxes(
    space,
    equation,
    // SIP is stable only if τ outweighs μ at every point.
    sip ? coefficient.peaks : coefficient.means,
    sip && bases.own.size > 0 ? traceWidths(domain) : undefined,
  );
  const reaction = (): BlockMatrix => weightedMass(domain, equation.reaction).matrix;
  return assembleWith(domain, fluxes, coefficient.matrix, reaction, penaltyScale);
}

/**
 * The operators that go with a given M_μ and M_σ. SIP takes the same form, with ∇_h for G and its consistency terms,
 * ∇_hᵀ M_μ L and the transpose, in R.
 */
export function assembleWith(
  domain: Domain,
  fluxes: Fluxes,
  coefficient: BlockMatrix,
  reaction: () => BlockMatrix | undefined,
  penaltyScale = 1,
): AssembledForms {
  const { space, bases } = domain;
  const sip = fluxes.equation.scheme === 'sip';
  const gradient = space.axes.map((axis) =>
    sip ? brokenGradient(domain, axis) : assembleGradient(domain, fluxes, axis, 'whole'),
  );
  const remainder = domain.store.heap.scope(() => {
    const parts = [reaction(), assembleBoundaryPenalty(domain, fluxes)];
    for (const axis of sip ? space.axes : []) {
      const lifting = assembleGradient(domain, fluxes, axis, 'lifting');
      const term = tripleProduct(gradient[axis].transpose(), coefficient, lifting);
      parts.push(term, term.transpose());
    }
    return plus(parts, { symmetric: true });
  });
  const onInterfaces = domain.patches.filter((patch) => fluxes.isInterface(patch));
  return {
    mass: bases.mass(),
    weightedMass: coefficient,
    gradient,
    penalty: assembleInteriorPenalty(domain, fluxes, penaltyScale),
    interfacePenalty:
      onInterfaces.length > 0 ? assembleInteriorPenalty(domain, fluxes, 1, onInterfaces) : undefined,
    remainder,
    fluxes,
  };
}
