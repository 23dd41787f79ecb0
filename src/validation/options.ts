import type { Option, OptionTable } from '../options/option.js';
import { checkInteger, checkKeys, checkNumber, reject, shown } from './checks.js';

export function checkOption(argument: string, option: Option, value: unknown): void {
  if (option.kind === 'choice' && option.orListOf && Array.isArray(value)) return;
  if (option.kind === 'choice' && !option.choices.includes(value as string))
    reject(argument, `one of ${option.choices.map(shown).join(', ')}`, value);
  if (option.kind === 'integer') checkInteger(argument, value, option.least, option.most);
  if (option.kind === 'real' && checkNumber(argument, value, option.sign) >= (option.below ?? Infinity))
    reject(argument, `a weight below ${option.below}`, value);
  if (option.kind === 'callback' && typeof value !== 'function') reject(argument, 'a function', value);
}

/** Lists and data are left to their readers, which know the problem. */
export function checkOptions(given: object, table: OptionTable): void {
  checkKeys('options', given, Object.keys(table));
  for (const [key, option] of Object.entries(table)) {
    const value = (given as Record<string, unknown>)[key];
    if (value !== undefined) checkOption(`options.${key}`, option, value);
  }
}
