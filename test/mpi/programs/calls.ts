// What a program may do besides one solve, and how it may go wrong.
import {
  assemble,
  ConvergenceError,
  createMatrixSolver,
  createMesh,
  createPoissonSolver,
  InputError,
  measureConvergence,
  solveAdaptive,
  solvePoisson,
  startThreads,
  stopThreads,
} from 'ldg-multigrid';
import { sample } from 'ldg-multigrid/output';
import { mapValues } from '../../support/csr.js';
import { seeded } from '../../support/random-blocks.js';

const exact = (x, y) => Math.sin(3 * x + 2 * y);
const WAVE = { degree: 4, source: (x, y) => 13 * exact(x, y), boundary: { dirichlet: exact } };
const square = (side = 12) => createMesh({ cells: [side, side] });
const disc = (side = 20) =>
  createMesh({ cells: [side, side], domain: (x, y) => Math.hypot(x - 0.5, y - 0.5) - 0.41 });
const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);

function failureOf(action) {
  try {
    action();
  } catch (error) {
    const { name, message, argument } = error;
    return { name, message, argument, isInput: error instanceof InputError };
  }
}

export const CALLS = {
  answers() {
    const u = solvePoisson(disc(), WAVE, { tolerance: 1e-12 });
    const [xs, ys] = u.coordinates;
    const isInside = (at) => Math.hypot(xs[at] - 0.5, ys[at] - 0.5) < 0.4;
    return {
      error: u.l2Error(exact),
      gradient: u.gradientAt(0.3, 0.6),
      balance: u.flux() + u.integrate((_, __, x, y) => WAVE.source(x, y)),
      perimeter: u.integrate(() => 1, { boundary: 'domain' }),
      top: u.extrema().max.value,
      estimate: u.errorEstimate(),
      samples: [...sample(u, { resolution: 9 }).values].map((value) =>
        Number.isNaN(value) ? 'outside' : value,
      ),
      ownValues: u.values.length,
      nodalError: u.values.reduce(
        (most, value, at) => Math.max(most, isInside(at) ? Math.abs(value - exact(xs[at], ys[at])) : 0),
        0,
      ),
      unknowns: u.report.unknowns,
      elements: u.mesh.elementCount,
    };
  },

  'earlier solutions as data'() {
    const mesh = disc();
    const solver = createPoissonSolver(mesh, { degree: 2, reaction: 10 });
    const first = solver.solve({ source: exact });
    const coarse = solvePoisson(createMesh({ cells: [9, 4] }), { degree: 3, source: 1 });
    const sources = [first, first.values, (x, y) => first.at(x, y) + first.gradientAt(x, y)[0], coarse];
    const again = solver.solve({ source: exact, initialGuess: first }).report.iterations;
    return { integrals: sources.map((source) => solver.solve({ source }).integral()), again };
  },

  'new data'() {
    const image = { shape: [8, 8], values: Array.from({ length: 64 }, (_, at) => Number(at % 8 > 4)) };
    const solver = createPoissonSolver(createMesh({ image }), { degree: 2, coefficient: [1, 5] });
    return [{ boundary: { dirichlet: (x) => x } }, { jump: { value: 1 } }].map((data) =>
      solver.solve(data).integral(),
    );
  },

  convergence: () => measureConvergence(square(32), { degree: 2 }).rho,

  async threads() {
    await startThreads(2);
    const u = solvePoisson(square(64), WAVE);
    stopThreads();
    return u.l2Error(exact);
  },

  matrix() {
    const { matrix, coordinates, rhs } = assemble(square(), { degree: 2, source: 1 });
    const solver = createMatrixSolver({ matrix, coordinates });
    const [a, b] = [1, 2].map((seed) => Float64Array.from(rhs, seeded(seed)));
    const asymmetry = dot(a, solver.precondition(b)) / dot(b, solver.precondition(a)) - 1;
    const { x } = solver.solve(rhs);
    const again = solver.solve(rhs, { initialGuess: x }).report.iterations;
    solver.update({ matrix: mapValues(matrix, (value) => 4 * value) });
    return { asymmetry, again, tops: [x, solver.solve(rhs).x].map((values) => Math.max(...values)) };
  },

  failures({ rank, size }) {
    const u = solvePoisson(disc(), { degree: 1, source: 1 });
    const inCorner = (x, y) => x > 0.9 && y > 0.9;
    const fail = () => {
      throw new TypeError('no data here');
    };
    const found = {
      badValue: () => solvePoisson(square(), { degree: 1, source: (x, y) => (inCorner(x, y) ? NaN : 1) }),
      thrownInMesh: () => createMesh({ cells: [32, 32], size: (x, y) => (inCorner(x, y) ? fail() : 1) }),
      thrownInIteration: () =>
        solvePoisson(square(), WAVE, { onIteration: () => rank === size - 1 && fail() }),
      incompatible: () => solvePoisson(square(), { degree: 1, source: 1, boundary: { neumann: 0 } }),
      outside: () => u.at(0.01, 0.01),
      indefinite: () => solvePoisson(square(), { ...WAVE, scheme: 'sip', penalty: { interior: 0.1 } }),
      emptyDomain: () => createMesh({ cells: [8, 8], domain: () => 1 }),
      differentPoints: () => u.at(0.5, 0.5 + rank / 100),
      differentCalls: () => (rank === 0 ? u.integral() : u.flux()),
      differentMeshes: () => square(8 + rank),
      differentImages: () => createMesh({ image: { shape: [2, 2], values: [0, 1, 0, rank % 2] } }),
      differentDegrees: () => solvePoisson(square(), { degree: 1 + rank }),
      differentMaterials: () => solvePoisson(square(), { degree: 2, coefficient: (x) => 1 + x + rank / 100 }),
      differentMatrices: () => createMatrixSolver(assemble(square(4), { degree: 1, coefficient: 1 + rank })),
      collectiveInCallback: () => solvePoisson(square(), { degree: 1, source: () => u.integral() }),
      adaptive: () => solveAdaptive({ cells: [2, 2] }, { degree: 2, source: 1 }),
      tooLarge: () => solvePoisson(createMesh({ cells: [100, 100, 100] }), { degree: 8 }),
    };
    const failures = Object.fromEntries(
      Object.entries(found).map(([name, action]) => [name, failureOf(action)]),
    );
    let unfinished;
    try {
      solvePoisson(square(), WAVE, { maxIterations: 3 });
    } catch (error) {
      unfinished = error instanceof ConvergenceError && error.solution.l2Error(exact);
    }
    return { ...failures, unfinished, afterwards: solvePoisson(square(), WAVE).l2Error(exact) };
  },
};
