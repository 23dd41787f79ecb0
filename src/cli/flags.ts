import { InvalidArgumentError, Option } from 'commander';
import type { OptionTable } from '../options/option.js';

export function toCount(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) < 1) throw new InvalidArgumentError('Expected a positive integer.');
  return Number(text);
}

export function toNumber(text: string): number {
  if (text.trim() !== '' && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Expected a number.');
}

/** `maxIterations` becomes `--max-iterations`. */
export const flagName = (key: string): string => `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`;

/** A flag for each option whose value can be typed. Ranges are left to the core. */
export function flagsOf(table: OptionTable): Option[] {
  return Object.entries(table).flatMap(([key, option]) => {
    if (!option.placeholder) return [];
    const help = option.about.replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase()).slice(0, -1);
    const flag = new Option(`${flagName(key)} <${option.placeholder}>`, help);
    return option.kind === 'choice' ? flag.choices(option.choices) : flag.argParser(toNumber);
  });
}
