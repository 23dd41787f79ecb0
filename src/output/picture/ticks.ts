export interface Tick {
  /** 0 at the low end and 1 at the high one. */
  fraction: number;
  label: string;
}

/** Round numbers from `low` to `high`, at least 1 / `most` of that range apart. */
export function ticksOf(low: number, high: number, most: number): Tick[] {
  const least = (high - low) / Math.max(most, 1);
  const exponent = Math.ceil(Math.log10(least / 5) - 1e-9);
  const step = 10 ** exponent * [1, 2, 5].find((factor) => factor * 10 ** exponent >= least * (1 - 1e-8))!;
  const magnitude = Math.floor(Math.log10(Math.max(-low, high)));
  const format = (value: number): string => {
    if (magnitude >= -3 && magnitude < 5) return value.toFixed(Math.max(0, -exponent));
    return value === 0
      ? '0'
      : value.toExponential(Math.max(0, magnitude - exponent)).replace(/\.?0*e\+?/, 'e');
  };
  const first = Math.ceil(low / step - 1e-6);
  return Array.from({ length: Math.floor(high / step + 1e-6) - first + 1 }, (_, index) => {
    const value = (first + index) * step;
    return { fraction: (value - low) / (high - low), label: format(value) };
  });
}
