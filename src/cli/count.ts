import { InvalidArgumentError } from 'commander';

/** Parses the value of a flag that counts something. */
export function toCount(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) < 1) throw new InvalidArgumentError('Expected a positive integer.');
  return Number(text);
}
