import { InputError } from '../errors.js';
import { DOMAIN_SIDE, SIDE_NAMES } from '../mesh/elements.js';
import { PLAIN_SIDES } from '../mesh/cut/boundary-names.js';
import { whyAbsent, type MeshData } from '../mesh/mesh.js';
import { checkKeys } from '../validation/checks.js';
import { phaseFields, type CheckedField } from '../validation/field.js';
import type { Boundary } from './problem.js';

const KINDS = ['dirichlet', 'neumann', 'robin'] as const;

/** A checked boundary condition, with one field per phase. */
export interface Condition {
  readonly argument: string;
  readonly kind: (typeof KINDS)[number];
  readonly value: readonly CheckedField[];
  readonly alpha?: readonly CheckedField[];
  /** With new data, the α that the matrix was built from. */
  readonly sameAlphaAs?: readonly CheckedField[];
}

/** By side. Only the sides that the mesh touches need one. */
export type Conditions = readonly (Condition | undefined)[];

export function conditionOn(conditions: Conditions, side: number): Condition {
  const condition = conditions[side];
  if (condition) return condition;
  return refuseMissing('problem.boundary', PLAIN_SIDES[side]);
}

function refuseMissing(argument: string, keys: readonly string[]): never {
  throw new InputError(argument, `has no condition for ${keys.join(' or ')}; give one, or a default`);
}

export function definedKeys(value: object): string[] {
  return Object.entries(value).flatMap(([key, entry]) => (entry === undefined ? [] : [key]));
}

function readCondition(argument: string, given: Record<string, unknown>, mesh: MeshData): Condition {
  checkKeys(argument, given, KINDS);
  const [kind, ...others] = definedKeys(given) as Condition['kind'][];
  if (!kind || others.length > 0) throw new InputError(argument, `needs exactly one of ${KINDS.join(', ')}`);
  if (kind !== 'robin')
    return { argument, kind, value: phaseFields(`${argument}.${kind}`, given[kind], mesh) };
  checkKeys(`${argument}.robin`, given.robin, ['alpha', 'value']);
  const { alpha, value = 0 } = given.robin as Record<string, unknown>;
  return {
    argument,
    kind,
    value: phaseFields(`${argument}.robin.value`, value, mesh),
    alpha: phaseFields(`${argument}.robin.alpha`, alpha, mesh, 'non-negative'),
  };
}

/** A side takes the first condition that is given for one of its keys, or else the default. */
export function readConditions(argument: string, boundary: Boundary, mesh: MeshData): Conditions {
  const { names = [], sides = PLAIN_SIDES } = mesh.cut?.boundary ?? {};
  checkKeys(argument, boundary, [...KINDS, ...SIDE_NAMES, 'default', ...names]);
  const given = boundary as Record<string, Record<string, unknown>>;
  const keys = definedKeys(given);
  const kind = KINDS.find((name) => keys.includes(name));
  if (kind && keys.some((key) => !(KINDS as readonly string[]).includes(key))) {
    throw new InputError(argument, `mixes "${kind}" with named sides; put it under "default"`);
  }
  const fallback = kind ? readCondition(argument, given, mesh) : undefined;
  const byKey = new Map(
    kind ? [] : keys.map((key) => [key, readCondition(`${argument}.${key}`, given[key], mesh)]),
  );
  return sides.map((sideKeys, side) => {
    const absent = side <= DOMAIN_SIDE && whyAbsent(side, mesh);
    if (absent && byKey.has(sideKeys[0]))
      throw new InputError(`${argument}.${sideKeys[0]}`, `is not a boundary: ${absent}`);
    return absent ? undefined : (byKey.get(sideKeys.find((key) => byKey.has(key)) ?? 'default') ?? fallback);
  });
}

/** The conditions of a problem. Its named sides are found with the quadrature rules of its degree, and each needs one. */
export function readAllConditions(
  argument: string,
  boundary: Boundary,
  mesh: MeshData,
  degree: number,
): Conditions {
  const { cut } = mesh;
  const facets = cut && cut.boundary.names.length > 0 ? cut.rules(degree).facets : [];
  // Each rank has met only some of them.
  for (const keys of mesh.tree.ranks.gather(cut?.boundary.sides.slice(DOMAIN_SIDE + 1) ?? []).flat())
    cut!.boundary.sideWith(keys);
  const conditions = readConditions(argument, boundary, mesh);
  for (const { side } of facets)
    if (side > DOMAIN_SIDE && !conditions[side]) refuseMissing(argument, cut!.boundary.sides[side]);
  return conditions;
}

export function refuseChange({ argument }: Pick<Condition, 'argument'>, change: string): never {
  throw new InputError(argument, `changes ${change}, and with it the matrix; create a new solver`);
}

/** The conditions of a set-up, with new values on the sides that `given` covers. */
export function withNewData(original: Conditions, given: Conditions): Conditions {
  return original.map((condition, side) => {
    const update = given[side];
    if (!condition || !update) return condition;
    if (update.kind !== condition.kind)
      refuseChange(update, `${condition.kind} to ${update.kind} on ${SIDE_NAMES[side] ?? 'a named shape'}`);
    return { ...update, sameAlphaAs: condition.alpha };
  });
}
