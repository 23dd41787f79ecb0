import type { MeshData } from '../mesh/mesh.js';
import { DEGREE, SCHEME } from '../options/tables.js';
import { checkKeys, checkNumber, type Sign } from '../validation/checks.js';
import { checkOption } from '../validation/options.js';
import { CheckedField, phaseFields } from '../validation/field.js';
import { readCoefficient, type Coefficient } from './coefficient.js';
import { definedKeys, readAllConditions, type Conditions } from './conditions.js';
import type { Penalty, Problem, Scheme } from './problem.js';

const KEYS = [
  'degree',
  'coefficient',
  'reaction',
  'source',
  'pointSources',
  'boundary',
  'jump',
  'scheme',
  'penalty',
];
/** A larger τ̃ would change u by less than it would add in rounding error. */
const MOST_PENALTY = 1e6;

/** The checked parts of a problem that decide its matrix. */
export interface Equation extends Coefficient {
  readonly degree: number;
  readonly reaction: readonly CheckedField[];
  readonly conditions: Conditions;
  /** The keys of `boundary` under which conditions were given. */
  readonly conditionKeys: readonly string[];
  readonly resistance: CheckedField;
  readonly scheme: Scheme;
  readonly penalty: Required<Penalty>;
  /** Whether the user chose any of the penalties. */
  readonly hasOwnPenalty: boolean;
  /** A periodic axis along which u falls by 1 with each period. */
  readonly drop?: number;
}

function defaultPenalty(scheme: Scheme, degree: number): Required<Penalty> {
  // The trace inequality on a cell has the constant (p + 1)² / h.
  const trace = (degree + 1) ** 2;
  if (scheme === 'sip') return { interior: trace, dirichlet: 2 * trace, interface: 2 * trace };
  return { interior: scheme === 'ldg' ? 0.01 : trace / 2, dirichlet: 100, interface: trace };
}

export function readEquation(problem: Problem, mesh: MeshData): Equation {
  checkKeys('problem', problem, KEYS);
  const { degree, scheme = 'ldg', penalty = {} } = problem;
  const { coefficient = 1, reaction = 0, boundary = { dirichlet: 0 } } = problem;
  checkOption('problem.degree', DEGREE, degree);
  checkOption('problem.scheme', SCHEME, scheme);
  const defaults = defaultPenalty(scheme, degree);
  checkKeys('problem.penalty', penalty, Object.keys(defaults));
  const read = (key: keyof Penalty, sign: Sign): number =>
    Math.min(MOST_PENALTY, checkNumber(`problem.penalty.${key}`, penalty[key] ?? defaults[key], sign));
  return {
    degree,
    ...readCoefficient('problem.coefficient', coefficient, mesh),
    reaction: phaseFields('problem.reaction', reaction, mesh, 'non-negative'),
    conditions: readAllConditions('problem.boundary', boundary, mesh, degree),
    conditionKeys: definedKeys(boundary),
    resistance: new CheckedField(
      'problem.jump.resistance',
      problem.jump?.resistance ?? 0,
      mesh.tree.grid,
      'non-negative',
    ),
    scheme,
    hasOwnPenalty: Object.keys(penalty).length > 0,
    penalty: {
      // Only one-sided fluxes are stable without a penalty on interior faces.
      interior: read('interior', scheme === 'ldg' ? 'non-negative' : 'positive'),
      dirichlet: read('dirichlet', 'positive'),
      interface: read('interface', 'positive'),
    },
  };
}
