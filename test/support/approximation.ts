const factorial = (n) => (n <= 1 ? 1 : n * factorial(n - 1));

/**
 * The L2 distance from Π sin(2πxₐ + φₐ) on the unit box to piecewise polynomials of degree p, to leading
 * order: the size of the first Legendre term that each axis leaves out.
 */
export function bestWaveError(p, cells) {
  const constant = factorial(p + 1) / factorial(2 * p + 2) / Math.sqrt(2 * p + 3);
  const perAxis = cells.map((n) => constant * ((2 * Math.PI) / n) ** (p + 1));
  return Math.hypot(...perAxis) / Math.SQRT2 ** cells.length;
}
