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

/** A system in which unknown i is the old `source[i]`. */
function renumbered({ matrix, mass, gradient, penalty, rhs, coordinates, elements }, source) {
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
    ...(mass && { mass: permute(mass), gradient: gradient.map(permute), penalty: permute(penalty) }),
    ...(elements && { elements: move(elements) }),
    rhs: move(rhs),
    coordinates: coordinates.map(move),
  };
}

function randomOrder(length) {
  const random = seeded(11);
  const pairs = Array.from({ length }, (_, index) => [random(), index]);
  return pairs.sort(([a], [b]) => a - b).map(([, index]) => index);
}

/** An assembled system with its elements in random order. */
export function shuffled({ blockSize, ...system }) {
  const old = randomOrder(system.rhs.length / blockSize);
  return renumbered(
    system,
    Int32Array.from(system.rhs, (_, i) => old[Math.floor(i / blockSize)] * blockSize + (i % blockSize)),
  );
}

/** A system with its unknowns in random order, and the element of each. */
export function scattered({ blockSize, ...system }) {
  const elements = system.elements ?? system.rhs.map((_, i) => Math.floor(i / blockSize));
  return renumbered({ ...system, elements }, randomOrder(system.rhs.length));
}

/** A right-hand side with a known, rough solution. */
export function manufactured(matrix) {
  const x = Float64Array.from({ length: matrix.rows }, seeded(5));
  return { x, b: multiply(matrix, x) };
}
