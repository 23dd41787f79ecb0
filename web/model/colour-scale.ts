/** From u to its place between the ends of a range. A constant would otherwise show its solver's error in full colour. */
export function shareIn([low, high]: readonly number[]): (u: number) => number {
  const isFlat = high - low <= 1e-7 * Math.max(Math.abs(low), Math.abs(high));
  return (u) => (isFlat ? 0.54 : (u - low) / (high - low));
}

/** Contour lines divide the range into so many. */
export const BANDS = 12;
