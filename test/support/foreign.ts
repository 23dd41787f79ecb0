// Matrices as another code might hand them over.
import { multiply } from './csr.js';
import { seeded } from './random-blocks.js';

export function entriesOf({ rows, rowPointers, columnIndices, values }) {
  const entries = [];
  for (let row = 0; row < rows; row++)
    for (let at = rowPointers[row]; at < rowPointers[row + 1]; at++)
      entries.push([row, columnIndices[at], values[at]]);
  return entries;
}

/** CSR in plain arrays, with the entries of a row in the order given. */
export function fromEntries(rows, entries, columns = rows) {
  const byRow = Array.from({ length: rows }, () => []);
  for (const entry of entries) byRow[entry[0]].push(entry);
  const rowPointers = [0];
  for (const row of byRow) rowPointers.push(rowPointers.at(-1) + row.length);
  const sorted = byRow.flat();
  return {
    rows,
    columns,
    rowPointers,
    columnIndices: sorted.map((entry) => entry[1]),
    values: sorted.map((entry) => entry[2]),
  };
}

export const mapEntries = (matrix, change) =>
  fromEntries(matrix.rows, entriesOf(matrix).flatMap(change), matrix.columns);

/** An assembled system with its elements in random order. */
export function shuffled({ matrix, mass, gradient, penalty, rhs, coordinates, blockSize }) {
  const random = seeded(11);
  const old = Array.from({ length: rhs.length / blockSize }, (_, element) => [random(), element]).sort(
    ([a], [b]) => a - b,
  );
  const source = Int32Array.from(
    rhs,
    (_, i) => old[Math.floor(i / blockSize)][1] * blockSize + (i % blockSize),
  );
  const target = new Int32Array(source.length);
  source.forEach((from, to) => (target[from] = to));
  const move = (vector) => Float64Array.from(source, (from) => vector[from]);
  const permute = ({ rows, rowPointers, columnIndices, values }) => {
    const moved = {
      rows,
      columns: rows,
      rowPointers: new Int32Array(rows + 1),
      columnIndices: new Int32Array(values.length),
      values: new Float64Array(values.length),
    };
    source.forEach((from, row) => {
      const range = [rowPointers[from], rowPointers[from + 1]];
      moved.columnIndices.set(
        columnIndices.subarray(...range).map((column) => target[column]),
        moved.rowPointers[row],
      );
      moved.values.set(values.subarray(...range), moved.rowPointers[row]);
      moved.rowPointers[row + 1] = moved.rowPointers[row] + range[1] - range[0];
    });
    return moved;
  };
  return {
    matrix: permute(matrix),
    mass: permute(mass),
    gradient: gradient.map(permute),
    penalty: permute(penalty),
    rhs: move(rhs),
    coordinates: coordinates.map(move),
  };
}

/** A right-hand side with a known, rough solution. */
export function manufactured(matrix) {
  const x = Float64Array.from({ length: matrix.rows }, seeded(5));
  return { x, b: multiply(matrix, x) };
}
