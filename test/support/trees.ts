/** The ring-refined mesh of the paper's tables S7 and S8, with smallest cells 1/n. */
export function ringMesh(dimension, n) {
  const size = (x, y, z) => Math.abs(Math.hypot(x - 0.5, y - 0.5, dimension === 3 ? z - 0.5 : 0) - 0.3);
  return {
    cells: new Array(dimension).fill(1),
    size: (x, y, z) => Math.min(0.25, Math.max(1 / n, size(x, y, z))),
  };
}

/** A size that splits cells at random, down to `least`, with no regard for their neighbours. */
export function randomSize(seed, share, least) {
  return (x, y, z) => {
    const noise = Math.abs(Math.sin(seed + 129.898 * x + 782.33 * y + 377.19 * z) * 43758.5453) % 1;
    return noise < share ? least : 10;
  };
}
