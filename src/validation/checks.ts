import { closest } from 'fastest-levenshtein';
import { InputError } from '../errors.js';

/** A value as a message should show it. */
export function shown(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 40));
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return `an array of ${(value as unknown[]).length}`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}

export function reject(argument: string, expected: string, value: unknown): never {
  throw new InputError(argument, `expected ${expected}, got ${shown(value)}`);
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** Checks that `value` is an object with no keys but `known`. */
export function checkKeys(argument: string, value: unknown, known: readonly string[]): void {
  if (typeof value !== 'object' || value === null || isList(value)) reject(argument, 'an object', value);
  for (const key of Object.keys(value)) {
    if (!known.includes(key)) {
      throw new InputError(
        `${argument}.${key}`,
        `unknown option; the nearest valid name is "${closest(key, known)}"`,
      );
    }
  }
}

export function checkInteger(argument: string, value: unknown, least: number, most = Infinity): number {
  if (typeof value !== 'number' || !Number.isInteger(value) || value < least || value > most) {
    reject(
      argument,
      most === Infinity ? `an integer of at least ${least}` : `an integer from ${least} to ${most}`,
      value,
    );
  }
  return value;
}

/** The finite numbers that a quantity may take. */
export type Sign = 'any' | 'non-negative' | 'positive';

export function hasSign(value: unknown, sign: Sign): value is number {
  if (!Number.isFinite(value)) return false;
  return sign === 'any' || (value as number) > 0 || (value === 0 && sign === 'non-negative');
}

export function numberName(sign: Sign): string {
  return sign === 'any' ? 'a finite number' : `a finite ${sign} number`;
}

export function checkNumber(argument: string, value: unknown, sign: Sign = 'any'): number {
  if (!hasSign(value, sign)) reject(argument, numberName(sign), value);
  return value;
}

export function checkList<T>(
  argument: string,
  value: unknown,
  length: number,
  check: (argument: string, item: unknown) => T,
): T[] {
  if (!isList(value) || value.length !== length) reject(argument, `an array of ${length}`, value);
  return Array.from(value, (item, index) => check(`${argument}[${index}]`, item));
}

export function checkFiniteValues(argument: string, values: ArrayLike<unknown>, length: number): void {
  if (values.length !== length) reject(argument, `${length} values, one per unknown`, values);
  for (let index = 0; index < length; index++) {
    if (!Number.isFinite(values[index])) reject(`${argument}[${index}]`, numberName('any'), values[index]);
  }
}

export function formatBytes(bytes: number): string {
  const [unit, size] = bytes >= 2 ** 30 ? ['GiB', 2 ** 30] : ['MiB', 2 ** 20];
  return `${Number((bytes / size).toPrecision(3))} ${unit}`;
}
