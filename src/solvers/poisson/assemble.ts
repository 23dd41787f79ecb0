import type { AssembledForms } from '../../forms/assembly.js';
import { leastEigenvalue } from '../../forms/coefficient.js';
import { weightedMass as massOf } from '../../forms/weighted-mass.js';
import { Domain } from '../../space/domain.js';
import { FaceLoad, scatter } from '../../forms/face-load.js';
import { projectPointSources } from '../../forms/point-sources.js';
import { nodeCoordinates } from '../../space/dg-function.js';
import { nodalChanges } from '../../space/nodal.js';
import type { Problem } from '../../forms/problem.js';
import { Projection } from '../../space/projection.js';
import { Space } from '../../space/space.js';
import { Basis } from '../../basis/basis.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { BlockStore } from '../../blocks/block-store.js';
import { checkEntryCount, toCsr, type CsrMatrix } from '../../blocks/csr.js';
import { compile } from '../../backends/stencil/operator.js';
import { plus, sumOfProducts, tripleProduct } from '../../blocks/spmm.js';
import { Vector } from '../../runtime/vector.js';
import { dataOf, type Mesh } from '../../mesh/mesh.js';
import { fluxLevel, systemMatrix, weighedProducts } from '../../multigrid/terms.js';
import { loadFunction } from './function-data.js';
import { meshFor, readProblem } from './read-problem.js';
import { addFaceLoad } from './right-hand-side.js';
import { SparseDiscretisation } from './sparse-discretisation.js';

/** A problem in the nodal Gauss–Lobatto basis, with each element's unknowns contiguous. */
export interface AssembledSystem {
  /** Σₖ gradient[k]ᵀ · weightedMass · gradient[k] + penalty */
  matrix: CsrMatrix;
  mass: CsrMatrix;
  /** ∫ μ u v. Of a tensor μ, with its least eigenvalue. */
  weightedMass: CsrMatrix;
  gradient: CsrMatrix[];
  /** All other terms: penalties, Robin terms, σM, the rest of a tensor μ and, for SIP, its consistency terms. */
  penalty: CsrMatrix;
  rhs: Float64Array;
  coordinates: Float64Array[];
  blockSize: number;
}

/** The result has one M_μ for all axes. What a tensor has beyond that is the semi-definite `rest`. */
function isotropicPart(
  domain: Domain,
  forms: AssembledForms,
): { weightedMass: BlockMatrix; rest?: BlockMatrix } {
  if (!forms.tensorMass) return forms;
  const weightedMass = massOf(domain, leastEigenvalue(forms.fluxes.equation, domain.space.grid)).matrix;
  const less = weighedProducts(forms.gradient, { weightedMass }).map((product) => ({
    ...product,
    scale: -1,
  }));
  return {
    weightedMass,
    rest: sumOfProducts([...weighedProducts(forms.gradient, forms), ...less], { symmetric: true }),
  };
}

/**
 * A problem's matrices, in compressed sparse rows, and its right-hand side, for use in another solver.
 * @example
 * const { matrix, blockSize } = assemble(createMesh({ cells: [4, 4] }), { degree: 2, source: 1 });
 * console.log(matrix.rows, blockSize); // 144, 9
 */
export function assemble(mesh: Mesh, problem: Problem): AssembledSystem {
  const given = dataOf(mesh);
  const { tree, cut } = given.elements.share?.whole() ?? given;
  const data = meshFor({ ...given, tree, cut, elements: cut ?? tree }, problem);
  const { equation, source, pointSources, jumps } = readProblem(problem, data);
  const space = new Space(data.elements, Basis.legendre(equation.degree + 1), true);
  checkEntryCount('problem', space.unknowns * space.size * (2 * space.axes.length + 1));
  const store = new BlockStore();
  const domain = new Domain(store, space);
  const discretisation = new SparseDiscretisation(domain, data, equation);
  const operators = discretisation.takeOperators();
  const { mass, gradient } = operators;
  const { weightedMass, rest } = isotropicPart(domain, operators);
  const { fromNodal, toNodal, pins } = nodalChanges(domain.bases);
  const pinned = pins(
    (element) => operators.fluxes.mu(element) * domain.bases.volume(element) ** (1 - 2 / space.axes.length),
  );
  const penalty = plus([operators.penalty, operators.interfacePenalty, operators.remainder, pinned, rest], {
    symmetric: true,
  });
  const testFunctions = fromNodal.transpose();
  const form = (matrix: BlockMatrix): CsrMatrix =>
    store.heap.scope(() => toCsr(tripleProduct(testFunctions, matrix, fromNodal, { symmetric: true })));

  const projection = new Projection(domain);
  const [b, work] = [0, 1].map(() => new Vector(store.heap, space.unknowns));
  loadFunction('problem.source', source ?? 0, { mesh: data, space, projection }, b);
  scatter(projectPointSources(data, domain, operators.fluxes, pointSources), b.doubles);
  projection.applyMass(b);
  addFaceLoad(discretisation, new FaceLoad(domain, operators.fluxes, equation.conditions, jumps), b, work);
  compile(testFunctions).multiply(b, work);
  return {
    rhs: work.doubles.slice(),
    matrix: store.heap.scope(() => form(systemMatrix(fluxLevel({ mass, weightedMass, gradient, penalty })))),
    mass: form(mass),
    weightedMass: form(weightedMass),
    gradient: gradient.map((g) => store.heap.scope(() => toCsr(tripleProduct(toNodal, g, fromNodal)))),
    penalty: form(penalty),
    coordinates: nodeCoordinates(space),
    blockSize: space.size,
  };
}
