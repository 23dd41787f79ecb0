// The numbers that a problem file asks for under `results`.
import * as z from 'zod/mini';
import { InputError, type Integrand, type Mesh, type Solution } from '../index.js';
import { compileExpression, POINT_AND_NORMAL } from './expression/compile.js';
import { toEvaluator } from './expression/terms.js';
import { quoted } from './file-error.js';
import { suggestName } from './nearest-name.js';
import { constant, formula, keys, optional, perAxis } from './schema-parts.js';

function compileIntegrand(text: string): Integrand {
  const now = [0, 0, 0, 0];
  const ofSolution = ['u', 'ux', 'uy', 'uz'].map((name, index) => ({ name, read: () => now[index] }));
  const evaluate = toEvaluator(compileExpression(text, [...POINT_AND_NORMAL, ...ofSolution]));
  return (u, gradient, x, y, z, nx, ny, nz) => {
    now[0] = u;
    for (let axis = 0; axis < gradient.length; axis++) now[1 + axis] = gradient[axis];
    return evaluate(x, y, z, nx, ny, nz);
  };
}

const kinds = {
  flux: optional(z.string(), 'The name of a boundary. The result is ∫ μ∇u·n over it: the heat that enters.'),
  at: optional(perAxis(constant), 'A point. The result is u there.'),
  integral: optional(
    formula<Integrand>(compileIntegrand, (value) => () => value),
    'An expression to integrate. It may use u, its gradient ux, uy, uz, the position and, on a boundary, the normal.',
  ),
  extremum: optional(z.enum(['min', 'max']), 'The least or the greatest u.'),
};

const request = keys({
  ...kinds,
  phase: optional(z.int().check(z.gte(0)), 'Limits an integral or an extremum to this phase.'),
  boundary: optional(z.string(), 'Limits an integral or an extremum to this boundary.'),
}).check(
  z.refine((given) => Object.keys(kinds).filter((kind) => kind in given).length === 1, {
    error: "expected exactly one of 'flux', 'at', 'integral' and 'extremum'",
    when: ({ issues }) => issues.length === 0,
  }),
  z.refine(
    ({ flux, at, phase, boundary }) => (flux ?? at) === undefined || (phase ?? boundary) === undefined,
    {
      error: "'phase' and 'boundary' go only with 'integral' or 'extremum'",
    },
  ),
);

export const resultsSchema = z.record(z.string(), request);
export type Requests = z.output<typeof resultsSchema>;

/** Refuses what no solution on this mesh could answer, so that a mistake does not cost a solve. */
export function checkRequests(requests: Requests, mesh: Mesh): void {
  const boundaries = [...mesh.boundaries, 'default'];
  for (const [name, given] of Object.entries(requests)) {
    const refuse = (key: string, cause: string): never => {
      throw new InputError(`results.${name}.${key}`, cause);
    };
    for (const key of ['flux', 'boundary'] as const) {
      const boundary = given[key];
      if (boundary !== undefined && !boundaries.includes(boundary))
        refuse(key, `the mesh has no boundary ${quoted(boundary)}; ${suggestName(boundary, boundaries)}`);
    }
    const { at, phase = 0 } = given;
    if (phase >= mesh.phaseCount) refuse('phase', `the mesh's last phase is ${mesh.phaseCount - 1}`);
    if (at && at.length !== mesh.dimension)
      refuse('at', `expected ${mesh.dimension} coordinates, not ${at.length}`);
    if (at && mesh.phaseAt(at[0], at[1], at[2]) < 0) refuse('at', `(${at.join(', ')}) is outside the domain`);
  }
}

export function answerRequests(requests: Requests, solution: Solution): Record<string, number> {
  checkRequests(requests, solution.mesh);
  const answer = ({ flux, at, integral, extremum, phase, boundary }: Requests[string]): number => {
    if (at) return solution.at(at[0], at[1], at[2]);
    if (integral) return solution.integrate(integral, { phase, boundary });
    return extremum ? solution.extrema({ phase, boundary })[extremum].value : solution.flux(flux);
  };
  return Object.fromEntries(
    Object.entries(requests).map(([name, given]) => {
      try {
        return [name, answer(given)];
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        throw new InputError(`results.${name}`, error.message.slice(`${error.argument}: `.length));
      }
    }),
  );
}
