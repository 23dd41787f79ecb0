// Which phase a point is in, as logic on the signs of smooth functions. On a small region most signs are known, and
// little of the logic is left.
import type { Polynomial } from './polynomial.js';
import type { Region } from './region.js';

/** In place of a phase, outside the domain. */
export const VOID = -1;
/** In place of a phase, for a choice that decides nothing, but whose surfaces divide what they pass through. */
export const MARK = -3;

/** A level set of position in grid units. */
export interface Surface {
  /** The option that it comes from, for messages. */
  readonly argument: string;
  readonly at: (x: number, y: number, z: number) => number;
  /** Its degree, if it is a polynomial. */
  readonly degree?: number;
  /** The sign that it is certain to keep on a region, or else 0. Without this, it is judged by its values. */
  readonly signOn?: (region: Region) => number;
  /** Whether it is constant in each cell, and so changes sign only between cells. */
  readonly isMask?: boolean;
}

export type Operand = Surface | Polynomial;

/** True where the operand is negative, or if `negated` where it is not. */
export interface Atom {
  readonly operand: Operand;
  readonly negated: boolean;
}

/** True where `all` of the parts are, or else where any is. */
export interface Junction {
  readonly all: boolean;
  readonly parts: readonly (Atom | Junction)[];
}

export type Formula = boolean | Atom | Junction;

/** A point is in the phase of the first choice that holds there. The last always does. */
export interface Choice {
  readonly where: Formula;
  readonly phase: number;
}

export const negative = (operand: Operand): Atom => ({ operand, negated: false });

export function not(formula: Formula): Formula {
  if (typeof formula === 'boolean') return !formula;
  if ('operand' in formula) return { operand: formula.operand, negated: !formula.negated };
  return { all: !formula.all, parts: formula.parts.map(not) as Junction['parts'] };
}

/** Past so many parts, a junction is not searched for an atom beside its negation. */
const FEW_PARTS = 16;

export function join(all: boolean, given: readonly Formula[]): Formula {
  const parts: (Atom | Junction)[] = [];
  for (const part of given) {
    if (part === !all) return part;
    if (typeof part === 'boolean') continue;
    for (const item of 'all' in part && part.all === all ? part.parts : [part]) {
      const isAtom = 'operand' in item && parts.length < FEW_PARTS;
      const twin =
        isAtom && parts.find((other): other is Atom => 'operand' in other && other.operand === item.operand);
      if (!twin) parts.push(item);
      else if (twin.negated !== item.negated) return !all;
    }
  }
  return parts.length === 0 ? all : parts.length === 1 ? parts[0] : { all, parts };
}

/** Gives the formula for where an operand is negative, or undefined to keep it. */
export type Resolver = (operand: Operand) => Formula | undefined;

/** The resolver is not asked about operands that can no longer matter. */
export function substitute(formula: Formula, resolve: Resolver): Formula {
  if (typeof formula === 'boolean') return formula;
  if ('operand' in formula) {
    const found = resolve(formula.operand);
    return found === undefined ? formula : formula.negated ? not(found) : found;
  }
  const parts: Formula[] = [];
  let changed = false;
  for (const part of formula.parts) {
    const found = substitute(part, resolve);
    if (found === !formula.all) return found;
    changed ||= found !== part;
    if (found !== formula.all) parts.push(found);
  }
  return changed ? join(formula.all, parts) : formula;
}

/** The choices that are left. There is just one if the phase is settled. */
export function narrow(choices: readonly Choice[], resolve: Resolver): Choice[] {
  const left: Choice[] = [];
  for (const choice of choices) {
    const where = substitute(choice.where, resolve);
    if (choice.phase === MARK && typeof where === 'boolean') continue;
    if (where !== false) left.push(where === choice.where ? choice : { where, phase: choice.phase });
    if (where === true) break;
  }
  return left;
}

/** A resolver that is asked about each operand only once. */
export function remembering(resolve: Resolver): Resolver {
  const known = new Map<Operand, Formula | undefined>();
  return (operand) => (known.has(operand) ? known : known.set(operand, resolve(operand))).get(operand);
}

export function operandsOf(choices: readonly Choice[]): Operand[] {
  const found = new Set<Operand>();
  narrow(choices, (operand) => void found.add(operand));
  return [...found];
}

export function holds(formula: Formula, isNegative: (operand: Operand) => boolean): boolean {
  if (typeof formula === 'boolean') return formula;
  if ('operand' in formula) return isNegative(formula.operand) !== formula.negated;
  for (const part of formula.parts) if (holds(part, isNegative) !== formula.all) return !formula.all;
  return formula.all;
}
