import { Domain } from '../../dg/domain.js';
import { FaceLoad, readJumps } from '../../dg/face-load.js';
import { nodeCoordinates } from '../../dg/dg-function.js';
import { readEquation } from '../../dg/equation.js';
import { nodalChanges } from '../../dg/nodal.js';
import type { Problem } from '../../dg/problem.js';
import { Projection } from '../../dg/projection.js';
import { Space } from '../../dg/space.js';
import { Basis } from '../../basis/basis.js';
import { consuming, type BlockMatrix } from '../../linalg/block-matrix.js';
import { BlockStore } from '../../linalg/block-store.js';
import { checkEntryCount, toCsr, type CsrMatrix } from '../../linalg/csr.js';
import { compile } from '../../linalg/operator.js';
import { sumOfProducts, tripleProduct } from '../../linalg/spmm.js';
import { toStencils } from '../../linalg/stencil-matrix.js';
import { Vector } from '../../linalg/vector.js';
import { dataOf, type Mesh } from '../../mesh/mesh.js';
import { systemMatrix } from '../../multigrid/operators.js';
import { loadFunction } from './function-data.js';
import { addFaceLoad } from './right-hand-side.js';
import { SparseDiscretisation } from './sparse-discretisation.js';

/** A problem in the nodal Gauss–Lobatto basis, with each element's unknowns contiguous. */
export interface AssembledSystem {
  /** Σₖ gradient[k]ᵀ · weightedMass · gradient[k] + penalty */
  matrix: CsrMatrix;
  mass: CsrMatrix;
  /** ∫ μ u v */
  weightedMass: CsrMatrix;
  gradient: CsrMatrix[];
  /** All other terms: penalties, Robin terms, σM and, for SIP, its consistency terms. */
  penalty: CsrMatrix;
  rhs: Float64Array;
  coordinates: Float64Array[];
  blockSize: number;
}

export function assemble(mesh: Mesh, problem: Problem): AssembledSystem {
  const data = dataOf(mesh);
  const equation = readEquation(problem, data);
  const space = new Space(data.elements, Basis.legendre(equation.degree + 1));
  checkEntryCount('problem', space.unknowns * space.size * (2 * space.axes.length + 1));
  const store = new BlockStore();
  const domain = new Domain(store, space);
  const discretisation = new SparseDiscretisation(domain, data, equation);
  const operators = discretisation.takeOperators();
  const { fromNodal, toNodal, pins } = nodalChanges(domain.bases);
  const pinned = pins(
    (element) => operators.fluxes.mu(element) * domain.bases.volume(element) ** (1 - 2 / space.axes.length),
  );
  const penalty = sumOfProducts(
    [operators.penalty, operators.interfacePenalty, operators.remainder, pinned].flatMap((left) =>
      left ? [{ left }] : [],
    ),
    { symmetric: true },
  );
  const testFunctions = fromNodal.transpose();
  const form = (matrix: BlockMatrix): CsrMatrix =>
    consuming([tripleProduct(testFunctions, matrix, fromNodal, { symmetric: true })], toCsr);

  const projection = new Projection(domain);
  const [b, work] = [0, 1].map(() => new Vector(store.heap, space.unknowns));
  loadFunction('problem.source', problem.source ?? 0, { mesh: data, space, projection }, b);
  projection.applyMass(b);
  const jumps = readJumps('problem.jump', problem.jump ?? {}, space.axes.length);
  addFaceLoad(discretisation, new FaceLoad(domain, operators.fluxes, equation.conditions, jumps), b, work);
  compile(toStencils(testFunctions)).multiply(b, work);
  return {
    rhs: work.doubles.slice(),
    matrix: consuming(
      [systemMatrix({ ...operators, penalty, interfacePenalty: undefined, remainder: undefined })],
      form,
    ),
    mass: form(operators.mass),
    weightedMass: form(operators.weightedMass),
    gradient: operators.gradient.map((g) => consuming([tripleProduct(toNodal, g, fromNodal)], toCsr)),
    penalty: form(penalty),
    coordinates: nodeCoordinates(space),
    blockSize: space.size,
  };
}
