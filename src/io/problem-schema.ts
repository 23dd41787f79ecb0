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
  cells: perAxis(z.int().min(1)),
  lower: perAxis(constant).optional(),
  upper: perAxis(constant).optional(),
  periodic: perAxis(z.boolean()).optional(),
  size: field.optional(),
  domain: levelSet.optional(),
  interfaces: z.array(levelSet).optional(),
});

const kinds = {
  dirichlet: datum.optional(),
  neumann: datum.optional(),
  robin: keys({ alpha: datum, value: datum }).optional(),
};
const ONE_KIND = "expected exactly one of 'dirichlet', 'neumann' and 'robin'";
const countKinds = (object: object): number => Object.keys(kinds).filter((kind) => kind in object).length;

const side = keys(kinds)
  .refine((condition) => countKinds(condition) === 1, {
    error: ONE_KIND,
    when: ({ issues }) => issues.length === 0,
  })
  .optional();

// One object rather than a union of the two forms, so that a misspelt key is compared with the keys of both.
const boundary = keys({
  ...kinds,
  ...{ xMin: side, xMax: side, yMin: side, yMax: side, zMin: side, zMax: side, domain: side, default: side },
}).refine((object) => countKinds(object) === 0 || Object.keys(object).length === 1, {
  error: "expected either one condition or conditions by side; 'default' covers the sides not named",
});

const penalty = z.number().min(0).optional();

const problem = keys({
  degree,
  coefficient: perPhase(field).optional(),
  reaction: perPhase(field).optional(),
  source: perPhase(field).optional(),
  boundary: boundary.optional(),
  jump: keys({ value: faceField.optional(), flux: faceField.optional() }).optional(),
  scheme: z.enum(['ldg', 'ldg-central', 'sip']).optional(),
  penalty: keys({ interior: penalty, dirichlet: penalty, interface: penalty }).optional(),
});

const solver = keys({
  method: z.enum(['mgpcg', 'multigrid', 'cg']),
  coarsening: z.enum(['flux', 'primal', 'geometric']),
  hierarchy: z.union([z.enum(['h', 'hp', 'p']), z.array(degree).min(1)]),
  preset: z.enum(['paper']),
  tolerance: z.number().positive(),
  maxIterations: z.int().min(0),
  initialGuess: field,
  incompatible: z.enum(['error', 'project']),
  smoother: z.enum(['gauss-seidel', 'jacobi']),
  sweeps: z.int().min(1),
  relaxation: z.number().gt(0).lt(2),
  cycle: z.enum(['V', 'W']),
  precision: z.enum(['mixed', 'double']),
  operatorForm: z.enum(['tensor', 'dense']),
  coarsePenalty: z.enum(['inherited', 'rescaled']),
}).partial();

export const problemFileSchema = keys({
  $schema: z.string().optional(),
  mesh,
  problem,
  solver: solver.optional(),
  exact: perPhase(field).optional(),
});
