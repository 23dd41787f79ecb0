// The shape of a problem file. Rules that relate one key to another are left to the core.
import * as z from 'zod';
import { compileExpression, POINT, POINT_AND_NORMAL } from './expression/compile.js';
import { ExpressionError } from './expression/syntax.js';
import { toEvaluator, type Term, type Variable } from './expression/terms.js';
import { suggestName } from './nearest-name.js';

/** An object whose unknown keys each get a suggestion, on a line of their own. */
function keys<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<z.core.util.Writeable<Shape>, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys.map((key) => `unknown key; ${suggestName(key, Object.keys(shape))}`).join('\n')
        : undefined,
  });
}

function formula(variables: readonly Variable[]): z.ZodType<Term, number | string> {
  return z.union([z.number(), z.string()]).transform((value, context) => {
    try {
      return typeof value === 'number' ? value : compileExpression(value, variables);
    } catch (error) {
      if (!(error instanceof ExpressionError)) throw error;
      context.addIssue({ code: 'custom', message: error.message, params: { index: error.index } });
      return z.NEVER;
    }
  });
}

function perPhase<Value>(value: z.ZodType<Value>): z.ZodType<Value | Value[]> {
  return z.union([value, z.array(value).min(1)]);
}

function perAxis<Value>(value: z.ZodType<Value>): z.ZodType<Value[]> {
  const error = 'expected 2 or 3 entries, one per axis';
  return z.array(value).min(2, { error }).max(3, { error });
}

const constant = formula([]).transform(Number);
const field = formula(POINT);
const faceField = formula(POINT_AND_NORMAL);
const levelSet = field.transform(toEvaluator);
const degree = z.int().min(1).max(8);
const datum = perPhase(faceField);

const mesh = keys({
  cells: perAxis(z.int().min(1)).describe('Cells per axis: two or three positive integers.'),
  lower: perAxis(constant)
    .optional()
    .describe('The lower corner of the box: numbers or constant expressions. The origin by default.'),
  upper: perAxis(constant)
    .optional()
    .describe('The upper corner of the box: numbers or constant expressions. All ones by default.'),
  periodic: perAxis(z.boolean()).optional().describe('Whether each axis is periodic.'),
  size: field
    .optional()
    .describe('A cell is halved along every axis while its longest edge exceeds this at its centre.'),
  domain: levelSet
    .optional()
    .describe('A level-set function of x, y and z. The domain is where it is negative.'),
  interfaces: z
    .array(levelSet)
    .optional()
    .describe(
      'k level-set functions. A point is in phase i for the first i whose function is negative there, else in phase k.',
    ),
});

const kinds = {
  dirichlet: datum.optional().describe('g in u = g. It may use x, y, z and the normal nx, ny, nz.'),
  neumann: datum.optional().describe('h in μ∇u·n = h. It may use x, y, z and the normal nx, ny, nz.'),
  robin: keys({ alpha: datum.describe('α.'), value: datum.describe('The right-hand side.') })
    .optional()
    .describe('The condition μ∇u·n + αu = value.'),
};
const ONE_KIND = "expected exactly one of 'dirichlet', 'neumann' and 'robin'";
const countKinds = (object: object): number => Object.keys(kinds).filter((kind) => kind in object).length;

const side = keys(kinds)
  .refine((condition) => countKinds(condition) === 1, {
    error: ONE_KIND,
    when: ({ issues }) => issues.length === 0,
  })
  // JSON Schema cannot see the refinement, so it is told the same in its own words.
  .meta({ id: 'condition', minProperties: 1, maxProperties: 1 })
  .optional();

// One object rather than a union of the two forms, so that a misspelt key is compared with the keys of both.
const boundary = keys({
  ...kinds,
  xMin: side.describe('The condition on the lower side in x.'),
  xMax: side.describe('The condition on the upper side in x.'),
  yMin: side.describe('The condition on the lower side in y.'),
  yMax: side.describe('The condition on the upper side in y.'),
  zMin: side.describe('The condition on the lower side in z.'),
  zMax: side.describe('The condition on the upper side in z.'),
  domain: side.describe('The condition on the zero set of mesh.domain.'),
  default: side.describe('The condition on the sides not named.'),
}).refine((object) => countKinds(object) === 0 || Object.keys(object).length === 1, {
  error: "expected either one condition or conditions by side; 'default' covers the sides not named",
});

const penalty = z.number().min(0).optional();

const problem = keys({
  degree: degree.describe('The tensor-product polynomial degree.'),
  coefficient: perPhase(field)
    .optional()
    .describe('μ > 0, for all phases or as a list with one each. 1 by default.'),
  reaction: perPhase(field)
    .optional()
    .describe('σ ≥ 0, for all phases or as a list with one each. 0 by default.'),
  source: perPhase(field).optional().describe('f, for all phases or as a list with one each. 0 by default.'),
  boundary: boundary
    .optional()
    .describe('One condition for everywhere, or conditions by side. u = 0 by default.'),
  jump: keys({
    value: faceField.optional().describe('The jump of u.'),
    flux: faceField.optional().describe('The jump of μ∇u·n.'),
  })
    .optional()
    .describe(
      'Jumps across interfaces: the higher-numbered phase minus the lower, with n pointing into the higher.',
    ),
  scheme: z
    .enum(['ldg', 'ldg-central', 'sip'])
    .optional()
    .describe('One-sided LDG (the default), LDG with central fluxes, or symmetric interior penalty.'),
  penalty: keys({
    interior: penalty.describe('Between elements of one phase.'),
    dirichlet: penalty.describe('On Dirichlet boundaries.'),
    interface: penalty.describe('Between phases.'),
  })
    .optional()
    .describe('τ̃ by kind of face, where the penalty is τ = τ̃ μ / h.'),
});

const solver = keys({
  method: z
    .enum(['mgpcg', 'multigrid', 'cg'])
    .describe(
      'Multigrid-preconditioned conjugate gradients (the default), cycles alone, or conjugate gradients.',
    ),
  coarsening: z
    .enum(['flux', 'primal', 'geometric'])
    .describe(
      'Coarsen the flux operators (the default), coarsen the primal matrix, or rediscretise each level.',
    ),
  hierarchy: z
    .union([z.enum(['h', 'hp', 'p']), z.array(degree).min(1)])
    .describe(
      'Coarsen the mesh (h), the degree and then the mesh (hp), the degree alone (p), or by a list of degrees and then the mesh.',
    ),
  preset: z
    .enum(['paper'])
    .describe('The settings of the paper in place of the tuned ones. Other keys override it.'),
  tolerance: z
    .number()
    .positive()
    .describe('The residual to reach, relative to the right-hand side. 1e-10 by default.'),
  maxIterations: z.int().min(0).describe('The most iterations before the solve fails.'),
  initialGuess: field.describe('The function to start from.'),
  incompatible: z
    .enum(['error', 'project'])
    .describe('What to do if the data of a singular problem miss the compatibility condition by over 1 %.'),
  smoother: z.enum(['gauss-seidel', 'jacobi']).describe('The block smoother.'),
  sweeps: z.int().min(1).describe('Smoothing sweeps before and after each coarse correction.'),
  relaxation: z.number().gt(0).lt(2).describe('The weight of the smoother.'),
  cycle: z.enum(['V', 'W']).describe('The shape of the multigrid cycle.'),
  precision: z.enum(['mixed', 'double']).describe('Whether the cycle may use single precision.'),
  operatorForm: z
    .enum(['tensor', 'dense'])
    .describe('Whether operators are kept as tensor products or as dense blocks.'),
  coarsePenalty: z
    .enum(['inherited', 'rescaled'])
    .describe('Whether coarse levels inherit the penalty or rescale it to their cells.'),
}).partial();

export const problemFileSchema = keys({
  $schema: z.string().optional().describe('Where editors find this schema. The solver ignores it.'),
  mesh: mesh.describe('The box, its cells, and the level sets that cut it.'),
  problem: problem.describe(
    'The equation −∇·(μ∇u) + σu = f and its discretisation. A string is an expression in x, y and z.',
  ),
  solver: solver.optional().describe('How to solve. Every key has a default.'),
  exact: perPhase(field)
    .optional()
    .describe(
      'The exact solution, for all phases or as a list with one each. With it, the L2 error is reported.',
    ),
}).meta({ title: 'ldg-multigrid problem file' });
