// The shape of a problem file. Rules that relate one key to another are left to the core.
import * as z from 'zod/mini';
import type { Field } from '../index.js';
import type { Option, OptionTable } from '../options/option.js';
import { ADAPTIVE_OPTIONS, DEGREE, POISSON_OPTIONS, SCHEME } from '../options/tables.js';
import { compileExpression, POINT, POINT_AND_NORMAL } from './expression/compile.js';
import type { Subexpression } from './expression/terms.js';
import { image, imageOption } from './image-schema.js';
import { resultsSchema, type Requests } from './results.js';
import {
  annotated,
  constant,
  formula,
  keys,
  lastResort,
  optional,
  perAxis,
  perPhase,
  recognisedAs,
  required,
} from './schema-parts.js';
import { levelSet } from './shape-schema.js';

const [field, faceField] = Object.entries({ field: POINT, faceField: POINT_AND_NORMAL }).map(
  ([id, variables]) =>
    annotated(
      z.union([formula<Subexpression>((text) => compileExpression(text, variables), Number), imageOption]),
      { id },
    ),
);
const datum = perPhase(faceField);
const region = z.union([imageOption, lastResort(levelSet)]);

const tensor = recognisedAs(
  'a tensor',
  keys({
    xx: required(field, 'μ along x.'),
    yy: required(field, 'μ along y.'),
    zz: optional(field, 'μ along z, in 3D.'),
    xy: optional(field, 'The entries xy and yx. 0 by default.'),
    xz: optional(field, 'The entries xz and zx. 0 by default.'),
    yz: optional(field, 'The entries yz and zy. 0 by default.'),
  }),
);

const labelRange = z.pipe(
  annotated(z.array(z.number()), { minItems: 2, maxItems: 2 }).check(
    z.refine(({ length }) => length === 2, 'expected 2 entries: the least label and the greatest'),
  ),
  z.transform(([least, greatest]): [number, number] => [least, greatest]),
);

function schemaOf(option: Option): z.ZodMiniType {
  if (option.kind === 'choice') {
    const choice = z.enum(option.choices);
    return option.orListOf ? z.union([choice, z.array(schemaOf(option.orListOf))]) : choice;
  }
  if (option.kind === 'integer') {
    const bounded = z.int().check(z.gte(option.least));
    return option.most < Infinity ? bounded.check(z.lte(option.most)) : bounded;
  }
  if (option.kind !== 'real') return perPhase(field);
  const signed = z.number().check(option.sign === 'positive' ? z.gt(0) : z.gte(0));
  return option.below ? signed.check(z.lt(option.below)) : signed;
}

const mesh = keys({
  cells: optional(perAxis(z.int().check(z.gte(1))), 'Cells per axis: two or three positive integers.'),
  image: optional(image, 'One cell per voxel, in place of cells.'),
  phases: optional(
    z.array(z.union([z.number(), labelRange])),
    'With image: the label, or the range [least, greatest], of each phase. Other voxels are outside. Each distinct label by default.',
  ),
  lower: optional(
    perAxis(constant),
    'The lower corner of the box: numbers or constant expressions. The origin by default.',
  ),
  upper: optional(
    perAxis(constant),
    'The upper corner of the box: numbers or constant expressions. All ones by default, or voxels of size 1.',
  ),
  periodic: optional(perAxis(z.boolean()), 'Whether each axis is periodic.'),
  size: optional(
    field,
    'A cell is halved along every axis while its longest edge exceeds this at its centre.',
  ),
  domain: optional(
    region,
    'A shape, an image, or a level-set function of x, y and z. The domain is where that is negative.',
  ),
  interfaces: optional(
    z.array(region),
    'k shapes, images or level-set functions. A point is in phase i for the first i whose function is negative there, else in phase k.',
  ),
  patches: optional(
    z.record(z.string(), levelSet),
    'Shapes or level-set functions. Each gives its name to the part of the boundary that lies in it.',
  ),
}).check(
  z.refine((given) => 'cells' in given || 'image' in given, {
    path: ['cells'],
    error: "this key is required, unless there is an 'image'",
    when: ({ issues }) => issues.every(({ code, path = [] }) => code !== 'invalid_type' || path.length > 0),
  }),
);

const kinds = {
  dirichlet: optional(datum, 'g in u = g. It may use x, y, z and the normal nx, ny, nz.'),
  neumann: optional(datum, 'h in μ∇u·n = h. It may use x, y, z and the normal nx, ny, nz.'),
  robin: optional(
    keys({ alpha: required(datum, 'α.'), value: optional(datum, 'The right-hand side. 0 by default.') }),
    'The condition μ∇u·n + αu = value.',
  ),
};
const countKinds = (object: object): number => Object.keys(kinds).filter((kind) => kind in object).length;

const side = annotated(
  keys(kinds).check(
    z.refine((condition) => countKinds(condition) === 1, {
      error: "expected exactly one of 'dirichlet', 'neumann' and 'robin'",
      when: ({ issues }) => issues.length === 0,
    }),
  ),
  // JSON Schema cannot see the refinement, so it is told the same in its own words.
  { id: 'condition', minProperties: 1, maxProperties: 1 },
);

// One object rather than a union of the two forms, so that a misspelt key is compared with the keys of both.
const boundaryKeys = {
  ...kinds,
  xMin: optional(side, 'The condition on the lower side in x.'),
  xMax: optional(side, 'The condition on the upper side in x.'),
  yMin: optional(side, 'The condition on the lower side in y.'),
  yMax: optional(side, 'The condition on the upper side in y.'),
  zMin: optional(side, 'The condition on the lower side in z.'),
  zMax: optional(side, 'The condition on the upper side in z.'),
  domain: optional(side, 'The condition on the zero set of mesh.domain.'),
  default: optional(side, 'The condition on the sides not named.'),
};

/** Without the `names` of the file's shapes, any further key may be one. */
function boundaryWith(names?: Iterable<string>): z.ZodMiniType<object> {
  const named = Object.fromEntries(Array.from(names ?? [], (name) => [name, z.optional(side)]));
  const object: z.ZodMiniType<object> = names
    ? keys({ ...named, ...boundaryKeys })
    : z.catchall(z.object(boundaryKeys), side);
  return object.check(
    z.refine((given) => countKinds(given) === 0 || Object.keys(given).length === 1, {
      error: "expected either one condition or conditions by side; 'default' covers the sides not named",
    }),
  );
}

const penalty = z.number().check(z.gte(0));

const problemWith = (names?: Iterable<string>): z.ZodMiniType<FileContent['problem']> =>
  keys({
    degree: required(schemaOf(DEGREE) as z.ZodMiniType<number>, DEGREE.about),
    coefficient: optional(
      perPhase(z.union([field, tensor])),
      'μ > 0 or a symmetric positive definite tensor, for all phases or as a list with one each. 1 by default.',
    ),
    reaction: optional(perPhase(field), 'σ ≥ 0, for all phases or as a list with one each. 0 by default.'),
    source: optional(perPhase(field), 'f, for all phases or as a list with one each. 0 by default.'),
    pointSources: optional(
      z.array(
        keys({
          at: required(perAxis(constant), 'Its position.'),
          strength: required(constant, 'What it puts in; negative for a sink.'),
        }),
      ),
      'Each adds strength × δ to f.',
    ),
    boundary: optional(
      boundaryWith(names),
      'One condition for everywhere, or conditions by side and by the names of shapes and patches. u = 0 by default.',
    ),
    jump: optional(
      keys({
        value: optional(faceField, 'The jump of u.'),
        flux: optional(faceField, 'The jump of μ∇u·n.'),
        resistance: optional(faceField, 'R ≥ 0, which adds R μ∇u·n to the jump of u.'),
      }),
      'Jumps across interfaces: the higher-numbered phase minus the lower, with n pointing into the higher.',
    ),
    scheme: optional(schemaOf(SCHEME), SCHEME.about),
    penalty: optional(
      keys({
        interior: optional(penalty, 'Between elements of one phase.'),
        dirichlet: optional(penalty, 'On Dirichlet boundaries.'),
        interface: optional(penalty, 'Between phases.'),
      }),
      'τ̃ by kind of face, where the penalty is τ = τ̃ μ / h.',
    ),
  });

const optionsOf = (table: OptionTable): z.ZodMiniType<object> =>
  keys(
    Object.fromEntries(
      Object.entries(table).flatMap(([key, option]) =>
        option.kind === 'callback' ? [] : [[key, optional(schemaOf(option), option.about)]],
      ),
    ),
  );

export interface FileContent {
  mesh: z.output<typeof mesh>;
  problem: { degree: number };
  solver?: object;
  adapt?: object;
  results?: Requests;
  exact?: Field | Field[];
}

export const problemFileSchema = (names?: Iterable<string>): z.ZodMiniType<FileContent> =>
  annotated(
    keys({
      $schema: optional(z.string(), 'Where editors find this schema. The solver ignores it.'),
      mesh: required(mesh, 'The box, its cells or voxels, and the level sets that cut it.'),
      problem: required(
        problemWith(names),
        'The equation −∇·(μ∇u) + σu = f and its discretisation. A string is an expression in x, y and z.',
      ),
      solver: optional(optionsOf(POISSON_OPTIONS), 'How to solve. Every key has a default.'),
      adapt: optional(
        optionsOf(ADAPTIVE_OPTIONS),
        'Refines the mesh where the error is, until its estimate is small enough.',
      ),
      results: optional(resultsSchema, 'Numbers to print, each under a name of your choice.'),
      exact: optional(
        perPhase(field),
        'The exact solution, for all phases or as a list with one each. With it, the L2 error is reported.',
      ),
    }),
    { title: 'ldg-multigrid problem file' },
  );
