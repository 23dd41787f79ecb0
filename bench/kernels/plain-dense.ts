// Dense kernels as one would write them in JavaScript. Blocks are n × n, row by row, one after another.

export function multiplyBlocks(n: number, left: Float64Array, right: Float64Array): Float64Array {
  const product = new Float64Array(left.length);
  for (let start = 0; start < left.length; start += n * n)
    for (let row = start; row < start + n * n; row += n)
      for (let k = 0; k < n; k++) {
        const factor = left[row + k];
        for (let j = 0, from = start + k * n; j < n; j++) product[row + j] += factor * right[from + j];
      }
  return product;
}

/** Gauss–Jordan elimination, which needs no pivoting on positive definite blocks. */
export function invertBlocks(n: number, blocks: Float64Array): Float64Array {
  const a = blocks.slice();
  for (let start = 0; start < a.length; start += n * n)
    for (let k = 0; k < n; k++) {
      const pivotRow = start + k * n;
      const reciprocal = 1 / a[pivotRow + k];
      a[pivotRow + k] = 1;
      for (let j = 0; j < n; j++) a[pivotRow + j] *= reciprocal;
      for (let row = start; row < start + n * n; row += n) {
        if (row === pivotRow) continue;
        const factor = a[row + k];
        a[row + k] = 0;
        for (let j = 0; j < n; j++) a[row + j] -= factor * a[pivotRow + j];
      }
    }
  return a;
}

/** Block Gauss–Seidel on a periodic band. Each row holds its blocks at `offsets`, then its inverted diagonal. */
export function sweepBlocks(
  n: number,
  offsets: number[],
  blocks: Float32Array,
  x: Float32Array,
  b: Float32Array,
): void {
  const rest = new Float32Array(n);
  for (let first = 0, at = 0; first < x.length; first += n) {
    for (let i = 0; i < n; i++) rest[i] = b[first + i];
    for (const offset of offsets) {
      const column = (first + offset * n + x.length) % x.length;
      for (let i = 0; i < n; i++) {
        let sum = 0;
        for (let j = 0; j < n; j++) sum += blocks[at++] * x[column + j];
        rest[i] -= sum;
      }
    }
    for (let i = 0; i < n; i++) {
      let sum = 0;
      for (let j = 0; j < n; j++) sum += blocks[at++] * rest[j];
      x[first + i] = sum;
    }
  }
}
