// Every option of the solvers. Defaults depend on the problem, so each solver chooses its own.
import { choice, integer, real } from './option.js';

export const USUAL_TOLERANCE = 1e-10;
export const DEGREE = integer(1, 8, 'The tensor-product polynomial degree.');

export const SCHEME = choice(
  ['ldg', 'ldg-central', 'sip'],
  'One-sided LDG (the default), LDG with central fluxes, or symmetric interior penalty.',
);

/** The options of the solver for matrices, which the Poisson solver has too. */
export const COMMON_OPTIONS = {
  method: choice(['mgpcg', 'multigrid', 'cg'], 'CG with multigrid (the default), cycles alone, or CG alone.'),
  preset: choice(['paper'], "The paper's settings in place of the tuned ones. Other options override it."),
  tolerance: real('non-negative', 'The residual relative to the right-hand side; 1e-10 by default.', 't'),
  maxIterations: integer(0, Infinity, 'The most iterations before the solve fails.'),
  onIteration: { kind: 'callback', about: 'Called after each iteration, with its number and residual.' },
  smoother: choice(['gauss-seidel', 'jacobi'], 'The block smoother.'),
  sweeps: integer(1, 100, 'Smoothing sweeps before and after each coarse correction.'),
  relaxation: { ...real('positive', 'The weight of the smoother.', 'w'), below: 2 },
  cycle: choice(['V', 'W'], 'The shape of the multigrid cycle.', 'type'),
  precision: choice(['mixed', 'double'], 'Whether the cycle may use single precision.'),
  coarsening: choice(['flux', 'primal'], 'Coarsen M, G and T (the default, if they are given), or A.'),
  initialGuess: { kind: 'data', about: 'The function to start from.' },
  incompatible: choice(
    ['error', 'project'],
    'What to do if the data of a singular problem miss the compatibility condition by over 1 %.',
    'action',
  ),
} as const;

export const POISSON_OPTIONS = {
  ...COMMON_OPTIONS,
  coarsening: choice(
    ['flux', 'primal', 'geometric'],
    'Coarsen the flux operators (the default), coarsen the primal matrix, or rediscretise each level.',
  ),
  hierarchy: {
    ...choice(
      ['h', 'hp', 'p'],
      'Coarsen the mesh (h), the degree and then the mesh (hp), the degree alone (p), or by a list of degrees and then the mesh.',
    ),
    orListOf: DEGREE,
  },
  coarsePenalty: choice(['inherited', 'rescaled'], 'Whether coarse levels keep τ or rescale it to their h.'),
  operatorForm: choice(['tensor', 'dense'], 'Whether to keep operators as tensor products or dense blocks.'),
} as const;

/** What `solveAdaptive` has besides. */
export const ADAPTIVE_OPTIONS = {
  error: real(
    'positive',
    'The estimated error of the gradient to reach, relative to its norm; 1e-3 by default.',
    'e',
  ),
  maxUnknowns: real('positive', 'The most unknowns before the run fails; 4 million by default.', 'n'),
  onStep: { kind: 'callback', about: 'Called after each solve, with its step and its solution.' },
} as const;
