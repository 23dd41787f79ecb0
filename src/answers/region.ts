// The part of the domain that an answer is about.
import { closest } from 'fastest-levenshtein';
import { InputError } from '../errors.js';
import { PLAIN_SIDES } from '../mesh/cut/boundary-names.js';
import { SIDE_NAMES } from '../mesh/elements.js';
import { boundariesOf, whyAbsent } from '../mesh/mesh.js';
import { checkInteger, checkKeys, reject, shown } from '../validation/checks.js';
import type { Solved } from './solved.js';

/** The whole domain by default. With both keys, the part of that boundary which the phase touches. */
export interface Part {
  phase?: number;
  /** Any key that `problem.boundary` may have for this mesh. */
  boundary?: string;
}

export interface Selection {
  hasElement: (element: number) => boolean;
  /** Absent unless a boundary was asked for. */
  hasSide?: (side: number) => boolean;
}

/**
 * Which sides a name stands for. A side has several keys, and it loses those that come after the key of its condition. So the
 * keys of a problem's conditions divide the boundary among them, and a patch without a condition takes nothing from its side.
 */
export function sidesNamed(
  argument: string,
  name: unknown,
  { mesh, fluxes }: Solved,
): (side: number) => boolean {
  if (typeof name !== 'string') reject(argument, 'the name of a boundary', name);
  const sides = mesh.cut?.boundary.sides ?? PLAIN_SIDES;
  const known = [...boundariesOf(mesh), 'default'];
  if (!known.includes(name)) {
    const side = (SIDE_NAMES as readonly string[]).indexOf(name);
    const hint =
      side < 0 ? `the nearest name that the mesh has is "${closest(name, known)}"` : whyAbsent(side, mesh);
    throw new InputError(argument, `${shown(name)} is not a boundary: ${hint}`);
  }
  return (side) => {
    const keys = [...sides[side], 'default'];
    return keys.find((key) => key === name || fluxes.equation.conditionKeys.includes(key)) === name;
  };
}

export function select(part: Part, solved: Solved): Selection {
  checkKeys('options', part, ['phase', 'boundary']);
  const { phase, boundary } = part;
  const { space } = solved.u;
  if (phase !== undefined) checkInteger('options.phase', phase, 0, solved.mesh.phases - 1);
  return {
    hasElement: (element) => space.owns(element) && (phase === undefined || space.phaseOf(element) === phase),
    hasSide: boundary === undefined ? undefined : sidesNamed('options.boundary', boundary, solved),
  };
}
