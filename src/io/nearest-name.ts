import { distance } from 'fastest-levenshtein';

/** The end of a message about an unknown name: the likely intended one, or else all valid ones. */
export function suggestName(name: string, valid: readonly string[]): string {
  // A name over twice as long as a candidate is too far from it, and may be costly to compare.
  const distances = valid.map((candidate) =>
    name.length > 2 * candidate.length ? Infinity : distance(name.toLowerCase(), candidate.toLowerCase()),
  );
  const least = Math.min(...distances);
  return least <= name.length / 2
    ? `did you mean '${valid[distances.indexOf(least)]}'?`
    : `expected one of ${valid.join(', ')}`;
}
