// Problems made from a known solution u = Π uₐ(xₐ), with all data derived by hand.

/** The factor sin(kx + phase), with its first two derivatives. */
export function wave(k, phase = 0) {
  return {
    value: (x) => Math.sin(k * x + phase),
    slope: (x) => k * Math.cos(k * x + phase),
    curvature: (x) => -k * k * Math.sin(k * x + phase),
  };
}

/** The factor Σ cᵢ (x − origin)ⁱ, with its first two derivatives. */
export function polynomial(coefficients, origin = 0) {
  const derive = (c) => c.slice(1).map((value, i) => (i + 1) * value);
  const horner = (c) => (x) => c.reduceRight((sum, value) => sum * (x - origin) + value, 0);
  return {
    value: horner(coefficients),
    slope: horner(derive(coefficients)),
    curvature: horner(derive(derive(coefficients))),
  };
}

/** The product of one factor per axis. */
export function separable([X, Y, Z = polynomial([1])]) {
  return {
    value: (x, y, z = 0) => X.value(x) * Y.value(y) * Z.value(z),
    gradient: (x, y, z = 0) => [
      X.slope(x) * Y.value(y) * Z.value(z),
      X.value(x) * Y.slope(y) * Z.value(z),
      X.value(x) * Y.value(y) * Z.slope(z),
    ],
    laplacian: (x, y, z = 0) =>
      (X.curvature(x) * Y.value(y) + X.value(x) * Y.curvature(y)) * Z.value(z) +
      X.value(x) * Y.value(y) * Z.curvature(z),
  };
}

/** One period along each axis of the unit box: zero mean, and non-zero values and fluxes on every side. */
export function shiftedWaves(dimension) {
  return separable([0.4, 1.1, 2.3].slice(0, dimension).map((phase) => wave(2 * Math.PI, phase)));
}

/**
 * The problem that `exact` solves, and the mesh's `periodic` option to go with it.
 * `sides` has one entry per axis: 'periodic', or the kinds of its lower and upper condition.
 */
export function manufacture(exact, { degree, sides, coefficient = 1, reaction = 0, alpha = 2 }) {
  const flux = (x, y, z, nx, ny, nz) => {
    const [ux, uy, uz] = exact.gradient(x, y, z);
    return coefficient * (ux * nx + uy * ny + uz * nz);
  };
  const robin = (x, y, z, nx, ny, nz) => flux(x, y, z, nx, ny, nz) + alpha * exact.value(x, y, z);
  const conditions = {
    dirichlet: { dirichlet: exact.value },
    neumann: { neumann: flux },
    robin: { robin: { alpha, value: robin } },
  };
  const bySide = sides.flatMap((kinds, axis) =>
    kinds === 'periodic' ? [] : ['Min', 'Max'].map((end, i) => ['xyz'[axis] + end, conditions[kinds[i]]]),
  );
  const source = (x, y, z) => reaction * exact.value(x, y, z) - coefficient * exact.laplacian(x, y, z);
  const boundary = bySide.length > 0 ? { boundary: Object.fromEntries(bySide) } : {};
  return {
    periodic: sides.map((kinds) => kinds === 'periodic'),
    problem: { degree, coefficient, reaction, source, ...boundary },
  };
}
