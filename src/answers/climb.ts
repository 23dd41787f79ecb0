const MOST_ROUNDS = 200;

export interface Summit {
  readonly at: readonly number[];
  readonly value: number;
}

/** A local maximum of f, by steps along the axes that are halved whenever none gains. Where it may not go, f is NaN. */
export function climb(
  f: (point: readonly number[]) => number,
  start: readonly number[],
  step: number,
  leastStep: number,
): Summit {
  let best = { at: start, value: f(start) };
  for (let round = 0; step > leastStep && round < MOST_ROUNDS; round++) {
    const before = best;
    for (let axis = 0; axis < start.length; axis++) {
      for (const by of [step, -step]) {
        const at = best.at.with(axis, best.at[axis] + by);
        const value = f(at);
        if (value > best.value) best = { at, value };
      }
    }
    if (best === before) step /= 2;
  }
  return best;
}
