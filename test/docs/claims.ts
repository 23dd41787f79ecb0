// Compares the numbers in a comment with those that were printed.

/** Digits within a word, as in `L2` or `3D`, are no number; nor is the length in `Float64Array(3)`. */
const NUMBER = /(about )?(?<![\w.]|Array\()([-−]?\d+(?:\.(\d+))?(?:e([-+]?\d+))?)(?!\w|\.\d)/g;

/** The relative error that `about 10` allows, for figures that vary with the processor. */
const ABOUT = 0.3;

function numbersIn(text: string) {
  return [...text.matchAll(NUMBER)].map(([written, about, digits, decimals = '', exponent = '0']) => {
    const value = Number(digits.replace('−', '-'));
    const rounding = 0.5 * 10 ** (Number(exponent) - decimals.length);
    return { written, value, tolerance: Math.max(rounding, about ? ABOUT * Math.abs(value) : 0) };
  });
}

/** The comment's numbers that the printed ones, taken in order, do not round to. */
export function falseClaims(comment: string, printed: string): string[] {
  const actual = numbersIn(printed);
  return numbersIn(comment)
    .filter(({ value, tolerance }, index) => !(Math.abs(actual[index]?.value - value) <= tolerance))
    .map(({ written }) => written);
}
