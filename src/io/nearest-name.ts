import { distance } from 'fastest-levenshtein';

/** The end of a message about an unknown name: the likely intended one, or else all valid ones. */
export function suggestName(name: string, valid: readonly string[]): string {
  const distances = valid.map((candidate) => distance(name.toLowerCase(), candidate.toLowerCase()));
  const least = Math.min(...distances);
  return least <= name.length / 2
    ? `did you mean '${valid[distances.indexOf(least)]}'?`
    : `expected one of ${valid.join(', ')}`;
}
