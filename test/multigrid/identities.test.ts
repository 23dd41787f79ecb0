// The identities of the paper's section 3, to round-off.
import { describe, expect, test } from 'vitest';
import { assembleOperators } from '../../src/forms/assembly.js';
import { Domain } from '../../src/space/domain.js';
import { eigenbasis } from '../../src/forms/eigenbasis.js';
import { readEquation } from '../../src/forms/equation.js';
import { Space } from '../../src/space/space.js';
import { createMesh } from '../../src/index.js';
import { invertBlockDiagonal } from '../../src/blocks/block-inverse.js';
import { BlockStore } from '../../src/blocks/block-store.js';
import { toCsr } from '../../src/blocks/csr.js';
import { multiply, tripleProduct } from '../../src/blocks/spmm.js';
import { symmetricEigen } from '../../src/dense/symmetric-eigen.js';
import { agglomerate } from '../../src/mesh/agglomeration.js';
import { Box } from '../../src/mesh/grid.js';
import { dataOf } from '../../src/mesh/mesh.js';
import { refine } from '../../src/mesh/refinement.js';
import { fluxCoarsening, primalCoarsening } from '../../src/multigrid/coarsening.js';
import { fluxLevel, systemMatrix } from '../../src/multigrid/terms.js';
import { PoissonSetup } from '../../src/solvers/poisson/setup.js';
import { transfers } from '../../src/solvers/poisson/transfers.js';
import { eye, mismatch, small, toTable, transpose } from '../support/random-blocks.js';

const corner = (x, y, z) => Math.max(0.13, 0.6 * Math.hypot(x, y, z));
const MESHES = {
  'uniform 2D': { cells: [4, 4], periodic: [true, false] },
  'uniform 3D': { cells: [2, 2, 2] },
  'adaptive 2D': { cells: [1, 1], periodic: [true, false], size: corner },
  'adaptive 3D': {
    cells: [1, 1, 1],
    size: (x, y, z) => (x + y + z < 1.6 && Math.max(x, y, z) < 0.6 ? 0.3 : 1),
  },
};
const boundary = { yMin: { dirichlet: 0 }, yMax: { robin: { alpha: 2 } }, default: { neumann: 0 } };
const dense = (matrix) => toTable(toCsr(matrix));
const distance = (a, b) => mismatch(dense(a), dense(b));

function twoLevels(meshOptions, kind, problem) {
  const mesh = dataOf(createMesh(meshOptions));
  const equation = readEquation({ degree: 2, boundary, coefficient: 3, reaction: 2, ...problem }, mesh);
  const store = new BlockStore();
  const space = new Space(mesh.tree, eigenbasis(2, equation));
  const domain = new Domain(store, space);
  const meshes = [...agglomerate(mesh.tree)];
  const [transfer] = transfers(domain.bases, equation, meshes, {
    degrees: kind === 'p' ? [1] : [],
    coarsenMesh: true,
  });
  return {
    store,
    equation,
    space,
    transfer,
    coarseMesh: meshes[0],
    fine: fluxLevel(assembleOperators(domain, equation)),
  };
}

describe.each(
  Object.keys(MESHES).flatMap((name) => [
    [name, 'h'],
    [name, 'p'],
  ]),
)('%s, %s-coarsening', (name, kind) => {
  test('R I is the identity', () => {
    const { fine, transfer } = twoLevels(MESHES[name], kind);
    const restriction = tripleProduct(
      invertBlockDiagonal(transfer.rediscretise().mass),
      transfer.restriction,
      fine.mass,
    );
    const product = dense(multiply(restriction, transfer.interpolation));
    expect(mismatch(product, eye(product.length))).toBeLessThan(1e-14);
  });

  test.each(['ldg', 'ldg-central'])(
    'flux coarsening of %s equals assembly on the coarse mesh; primal does not',
    (scheme) => {
      const { fine, transfer } = twoLevels(MESHES[name], kind, { scheme });
      const [coarse, direct] = [fluxCoarsening(fine, transfer), transfer.rediscretise()];
      // M; then Gₖᵀ, M_μ and Gₖ; T and R.
      const factors = ({ mass, terms }) => [
        mass,
        ...terms.flatMap((term) => term.products().flatMap(Object.values)),
      ];
      const expected = factors(direct);
      factors(coarse).forEach((matrix, at) => expect(distance(matrix, expected[at])).toBeLessThan(3e-14));
      expect(distance(systemMatrix(coarse), systemMatrix(direct))).toBeLessThan(3e-14);
      expect(distance(systemMatrix(primalCoarsening(fine, transfer)), systemMatrix(direct))).toBeGreaterThan(
        0.02,
      );
    },
  );

  test('primal coarsening of SIP equals assembly on the coarse mesh', () => {
    const { fine, transfer } = twoLevels(MESHES[name], kind, { scheme: 'sip' });
    expect(
      distance(systemMatrix(primalCoarsening(fine, transfer)), systemMatrix(transfer.rediscretise())),
    ).toBeLessThan(3e-14);
  });
});

test.each(['adaptive 2D', 'adaptive 3D'])(
  'the coarse level of %s equals that tree built on its own',
  (name) => {
    // Without penalties, which a tree of its own would not inherit.
    const problem = { boundary: { neumann: 0 }, penalty: { interior: 0 } };
    const { store, equation, space, fine, transfer, coarseMesh } = twoLevels(MESHES[name], 'h', problem);
    const key = ({ lower, width }) => `${lower.join()} ${width[0]}`;
    const leaves = new Set(
      Array.from({ length: coarseMesh.count }, (_, element) => key(coarseMesh.box(element, new Box()))),
    );
    const direct = assembleOperators(
      new Domain(
        store,
        new Space(
          refine(space.grid, (box) => !leaves.has(key(box)), 'size'),
          space.basis,
        ),
      ),
      equation,
    );
    expect(
      distance(systemMatrix(fluxCoarsening(fine, transfer)), systemMatrix(fluxLevel(direct))),
    ).toBeLessThan(3e-14);
  },
);

const ROUGH = { shape: [4, 3], values: [1, 9, 2, 2, 30, 1, 1, 5, 3, 8, 1, 20] };

test.each([
  [{ cells: [3, 4] }, {}],
  [{ cells: [4, 4] }, { cycle: 'W', hierarchy: 'hp', smoother: 'jacobi' }],
  [{ cells: [2, 2, 2] }, { preset: 'paper', hierarchy: 'p' }],
  [MESHES['adaptive 2D'], { cycle: 'W', coarsening: 'primal', sweeps: 1 }],
  [MESHES['adaptive 2D'], { hierarchy: 'hp' }],
  [{ cells: [4, 3] }, {}, { degree: 1, coefficient: ROUGH }],
  [{ cells: [4, 3] }, {}, { degree: 3, coefficient: ROUGH }],
  [{ cells: [4, 3], upper: [9, 1] }, {}, { coefficient: ROUGH }],
  [{ cells: [4, 3] }, {}, { scheme: 'sip', coefficient: ROUGH }],
])('the cycle is symmetric positive definite: %j %j', (mesh, options, problem = {}) => {
  const { iteration } = new PoissonSetup(
    createMesh(mesh),
    { degree: 2, boundary, ...problem },
    { ...options, precision: 'double' },
  ).solver;
  const columns = eye(iteration.r.length).map((unit) => {
    iteration.r.doubles.set(unit);
    iteration.preconditioner.apply(iteration.r, 1);
    return [...iteration.preconditioner.z.values];
  });
  expect(mismatch(columns, transpose(columns))).toBeLessThan(2e-14);
  expect(Math.min(...symmetricEigen(small(columns)).values)).toBeGreaterThan(0);
});
