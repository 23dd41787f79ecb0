// Symmetric interior penalty for −∇·μ∇u = 1 with u = 0 around the unit box, as another code would assemble it: nodal bases on
// triangles, tetrahedra and parallelograms, with a degree and a μ for each element. It shares nothing with src/.
import { seeded } from './random-blocks.js';

const range = (count) => Array.from({ length: count }, (_, index) => index);
const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);
const minus = (a, b) => a.map((value, k) => value - b[k]);
const tuples = (count, dimension) =>
  range(count ** dimension).map((index) =>
    range(dimension).map((k) => Math.floor(index / count ** k) % count),
  );

function invert(matrix) {
  const n = matrix.length;
  const rows = matrix.map((row, i) => [...row, ...range(n).map((j) => Number(i === j))]);
  let determinant = 1;
  for (let j = 0; j < n; j++) {
    const best = range(n - j).reduce(
      (p, i) => (Math.abs(rows[j + i][j]) > Math.abs(rows[p][j]) ? j + i : p),
      j,
    );
    [rows[j], rows[best]] = [rows[best], rows[j]];
    const pivot = rows[j][j];
    determinant *= Math.abs(pivot);
    rows[j] = rows[j].map((value) => value / pivot);
    for (const i of range(n))
      if (i !== j) rows[i] = rows[i].map((value, k) => value - rows[i][j] * rows[j][k]);
  }
  return { inverse: rows.map((row) => row.slice(n)), determinant };
}

/** Points and weights on the unit interval, by Newton's method on Legendre's polynomial. */
function gauss(count) {
  return range(count).map((root) => {
    let [x, slope] = [Math.cos((Math.PI * (root + 0.75)) / (count + 0.5)), 0];
    for (let step = 0; step < 8; step++) {
      let [before, value] = [1, x];
      for (let k = 2; k <= count; k++)
        [before, value] = [value, ((2 * k - 1) * x * value - (k - 1) * before) / k];
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    return [(1 + x) / 2, 1 / ((1 - x * x) * slope * slope)];
  });
}

/** On the unit box, or collapsed onto the unit simplex. */
function rule(count, dimension, isSimplex) {
  const line = gauss(count);
  return tuples(count, dimension).map((indices) => {
    let [left, weight] = [1, 1];
    const point = indices.map((index) => {
      const along = left * line[index][0];
      weight *= left * line[index][1];
      if (isSimplex) left -= along;
      return along;
    });
    return { point, weight };
  });
}

const place = (origin, edges, point) =>
  origin.map((start, k) => edges.reduce((sum, edge, j) => sum + point[j] * edge[k], start));

const bases = new Map();
/** With `inset`, no node lies on the element's boundary. */
function basisOf(degree, dimension, isSimplex, inset) {
  const powers = tuples(degree + 1, dimension).filter(
    (each) => !isSimplex || each.reduce((a, b) => a + b) <= degree,
  );
  const nodes = powers.map((each) =>
    each.map((k) => (k + inset) / (degree + (isSimplex ? dimension + 1 : 2) * inset)),
  );
  const monomials = (point, by) =>
    powers.map((each) =>
      each.reduce(
        (product, k, axis) => product * (axis !== by ? point[axis] ** k : k && k * point[axis] ** (k - 1)),
        1,
      ),
    );
  const { inverse } = invert(nodes.map((node) => monomials(node)));
  const weights = powers.map((_, i) => inverse.map((row) => row[i]));
  const at = (point, by) => {
    const values = monomials(point, by);
    return weights.map((row) => dot(row, values));
  };
  return { nodes, at };
}

/** A parallelogram's corners are the origin, its two neighbours, and the far one. */
function elementOn(corners, degree, mu, inset) {
  const [origin] = corners;
  const dimension = origin.length;
  const isSimplex = corners.length === dimension + 1;
  const edges = corners.slice(1, dimension + 1).map((corner) => minus(corner, origin));
  const { inverse, determinant } = invert(range(dimension).map((k) => edges.map((edge) => edge[k])));
  const kind = [degree, dimension, isSimplex, inset];
  const { nodes, at } = bases.get(`${kind}`) ?? bases.set(`${kind}`, basisOf(...kind)).get(`${kind}`);
  const local = (x) => inverse.map((row) => dot(row, minus(x, origin)));
  const slopes = (x, direction) => {
    const parts = range(dimension).map((axis) => at(local(x), axis));
    const along = inverse.map((row) => dot(row, direction));
    return nodes.map((_, i) => parts.reduce((sum, part, axis) => sum + part[i] * along[axis], 0));
  };
  const faces = isSimplex
    ? corners.map((corner) => corners.filter((other) => other !== corner))
    : ['01', '02', '13', '23'].map((pair) => [corners[pair[0]], corners[pair[1]]]);
  const points = rule(degree + 2, dimension, isSimplex).map(({ point, weight }) => ({
    x: place(origin, edges, point),
    weight: weight * determinant,
  }));
  const volume = points.reduce((sum, { weight }) => sum + weight, 0);
  const values = (x) => at(local(x));
  return {
    corners,
    degree,
    mu,
    faces,
    points,
    volume,
    values,
    slopes,
    nodes: nodes.map((node) => place(origin, edges, node)),
  };
}

/** The corners of each element, on n cells per axis. Squares stay whole where `isWhole`, and then no vertex is moved. */
function cellsOf(dimension, n, isWhole) {
  const random = seeded(7);
  const vertices = tuples(n + 1, dimension).map((index) =>
    index.map((k) => (k + (isWhole || k % n === 0 ? 0 : 0.15 * random())) / n),
  );
  const paths = dimension === 2 ? ['01', '10'] : ['012', '021', '102', '120', '201', '210'];
  return tuples(n, dimension).flatMap((cell) => {
    const first = cell.reduce((sum, k, axis) => sum + k * (n + 1) ** axis, 0);
    if (isWhole?.(...cell)) return [[0, 1, n + 1, n + 2].map((step) => vertices[first + step])];
    return paths.map((path) =>
      [...path]
        .reduce((list, axis) => [...list, list.at(-1) + (n + 1) ** axis], [first])
        .map((index) => vertices[index]),
    );
  });
}

/** `degree` and `mu` may be functions of an element's number and first corner. */
export function interiorPenalty({ dimension = 2, n, degree, mu = 1, isWhole, inset = 0, isFree = false }) {
  const of = (given, ...where) => (typeof given === 'function' ? given(...where) : given);
  const cells = cellsOf(dimension, n, isWhole).map((corners, number) =>
    elementOn(corners, of(degree, number, corners[0]), of(mu, number, corners[0]), inset),
  );
  const elements = cells.flatMap(({ nodes }, number) => nodes.map(() => number));
  let count = 0;
  for (const cell of cells) cell.unknowns = cell.nodes.map(() => count++);
  const rows = range(count).map(() => new Map());
  const rhs = new Float64Array(count);
  /** Adds Σ weight · u vᵀ. */
  const add = (unknowns, products) => {
    unknowns.forEach((row, i) =>
      unknowns.forEach((column, j) => {
        let sum = rows[row].get(column) ?? 0;
        for (const [weight, u, v] of products) sum += weight * u[i] * v[j];
        rows[row].set(column, sum);
      }),
    );
  };
  const axes = range(dimension).map((axis) => range(dimension).map((k) => Number(k === axis)));
  const faces = new Map();
  for (const cell of cells) {
    const stiffness = cell.points.flatMap(({ x, weight }) => {
      cell.values(x).forEach((value, i) => (rhs[cell.unknowns[i]] += weight * value));
      return axes.map((axis) => cell.slopes(x, axis)).map((slope) => [weight * cell.mu, slope, slope]);
    });
    add(cell.unknowns, stiffness);
    for (const corners of cell.faces) {
      const key = corners.map(String).sort().join(';');
      faces.set(key, { corners, sides: [...(faces.get(key)?.sides ?? []), cell] });
    }
  }
  for (const { corners, sides } of faces.values()) {
    if (isFree && sides.length === 1) continue;
    const edges = corners.slice(1).map((corner) => minus(corner, corners[0]));
    const [a, b] = edges;
    const across = b
      ? range(3).map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3])
      : [a[1], -a[0]];
    const area = Math.hypot(...across);
    const inner = sides[0].corners.find((corner) => !corners.includes(corner));
    const normal = across.map((value) => (Math.sign(dot(across, minus(corners[0], inner))) * value) / area);
    const mean = sides.length / sides.reduce((sum, side) => sum + 1 / side.mu, 0);
    const order = Math.max(...sides.map((side) => side.degree)) + 1;
    const penalty =
      (2 * order ** 2 * area) / (dimension - 1) / Math.min(...sides.map(({ volume }) => volume));
    const products = rule(order + 1, dimension - 1, true).flatMap(({ point, weight }) => {
      const x = place(corners[0], edges, point);
      const jump = sides.flatMap((side, k) => side.values(x).map((value) => (k ? -value : value)));
      const flux = sides.flatMap((side) => side.slopes(x, normal).map((slope) => slope / sides.length));
      const scale = weight * area * mean;
      return [
        [scale * penalty, jump, jump],
        [-scale, jump, flux],
        [-scale, flux, jump],
      ];
    });
    add(
      sides.flatMap((side) => side.unknowns),
      products,
    );
  }
  const rowPointers = new Int32Array(count + 1);
  rows.forEach((row, index) => (rowPointers[index + 1] = rowPointers[index] + row.size));
  const columnIndices = Int32Array.from(rows.flatMap((row) => [...row.keys()]));
  const values = Float64Array.from(rows.flatMap((row) => [...row.values()]));
  const nodes = cells.flatMap((cell) => cell.nodes);
  return {
    matrix: { rows: count, columns: count, rowPointers, columnIndices, values },
    coordinates: range(dimension).map((axis) => Float64Array.from(nodes, (node) => node[axis])),
    elements,
    rhs,
  };
}
