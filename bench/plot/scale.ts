export interface Axis {
  label: string;
  log?: boolean;
  /** Ascending. The axis runs from the first to the last. By default, round numbers that span the data. */
  ticks?: readonly number[];
  format?: (tick: number) => string;
}

export interface Scale {
  ticks: { value: number; label: string }[];
  /** 0 at the first tick and 1 at the last. */
  fraction(value: number): number;
}

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
const MOST_INTERVALS = 6;

export function canShow({ log }: Axis, value: number): boolean {
  return Number.isFinite(value) && (!log || value > 0);
}

function withoutRoundOff(value: number): number {
  return Number(value.toPrecision(12));
}

function integers(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

function linearTicks(low: number, high: number): number[] {
  const least = (high - low) / MOST_INTERVALS;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
  const first = Math.floor(withoutRoundOff(low / step));
  const last = Math.ceil(withoutRoundOff(high / step));
  return integers(first, last).map((index) => withoutRoundOff(index * step));
}

function logTicks(low: number, high: number): number[] {
  const first = Math.floor(Math.log10(low));
  const last = Math.ceil(Math.log10(high));
  const power = (exponent: number): number => Number(`1e${exponent}`);
  if (last - first > 3) {
    const stride = Math.ceil((last - first) / (MOST_INTERVALS + 2));
    return integers(0, Math.ceil((last - first) / stride)).map((index) => power(first + index * stride));
  }
  const all = integers(first, last).flatMap((exponent) =>
    [1, 2, 5].map((digit) => withoutRoundOff(digit * power(exponent))),
  );
  return all.filter((_, index) => (all[index + 1] ?? Infinity) > low && (all[index - 1] ?? 0) < high);
}

function spanningTicks(axis: Axis, values: number[]): number[] {
  let low = values.length > 0 ? Math.min(...values) : 1;
  let high = values.length > 0 ? Math.max(...values) : 1;
  if (low === high) {
    const margin = Math.abs(low) / 2 || 1;
    [low, high] = [low - margin, high + margin];
  }
  return axis.log ? logTicks(low, high) : linearTicks(low, high);
}

function formatTick(value: number): string {
  const size = Math.abs(value);
  if (size === 0 || (size >= 1e-3 && size < 1e4)) return String(value);
  const [digits, exponent] = value.toExponential().replace('+', '').split('e');
  const raised = exponent.replace('-', '⁻').replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);
  return `${digits === '1' ? '' : `${digits}·`}10${raised}`;
}

export function createScale(axis: Axis, values: number[]): Scale {
  const ticks = axis.ticks && axis.ticks.length > 1 ? axis.ticks : spanningTicks(axis, values);
  const warp = (value: number): number => (axis.log ? Math.log(value) : value);
  const [start, end] = [warp(ticks[0]), warp(ticks[ticks.length - 1])];
  return {
    ticks: ticks.map((value) => ({ value, label: (axis.format ?? formatTick)(value) })),
    fraction: (value) => (warp(value) - start) / (end - start),
  };
}
