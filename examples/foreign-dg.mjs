// A DG code that knows nothing of this package's meshes: linear LDG on triangles for -Δu = f, u = 0.
// It hands over M, G, T and its nodes. Usage: node examples/foreign-dg.mjs [squares per side]
import { createMatrixSolver } from 'ldg-multigrid';

const n = Number(process.argv[2] ?? 32);
const exact = (x, y) => Math.sin(Math.PI * x) * Math.sin(Math.PI * y);
const source = (x, y) => 2 * Math.PI ** 2 * exact(x, y);
const CORNERS = [0, 1, 2];

// A warped grid, each square cut into two anticlockwise triangles. Unknown 3t + i is corner i of triangle t.
const vertices = Array.from({ length: (n + 1) ** 2 }, (_, v) => {
  const [x, y] = [(v % (n + 1)) / n, Math.floor(v / (n + 1)) / n];
  const warp = 0.05 * exact(2 * x, 2 * y);
  return [x + warp, y + warp];
});
const triangles = Array.from({ length: n * n }, (_, square) => square + Math.floor(square / n)).flatMap(
  (v) => [
    [v, v + 1, v + n + 2],
    [v, v + n + 2, v + n + 1],
  ],
);
const nodes = triangles.flat().map((v) => vertices[v]);

// The unknowns at the two ends of each directed edge. A neighbour has the same edge reversed.
const edges = new Map();
triangles.forEach((corners, t) => {
  for (const i of CORNERS)
    edges.set(`${corners[i]} ${corners[(i + 1) % 3]}`, [3 * t + i, 3 * t + ((i + 1) % 3)]);
});

// Rows are lists of [column, value]. The solver takes them unsorted, and adds up duplicates.
const [M, Gx, Gy, T] = Array.from({ length: 4 }, () => nodes.map(() => []));
const b = new Float64Array(nodes.length);

triangles.forEach((corners, t) => {
  const points = corners.map((v) => vertices[v]);
  // The outward normal of the edge from corner i to the next, times its length.
  const normals = points.map(([x, y], i) => [points[(i + 1) % 3][1] - y, x - points[(i + 1) % 3][0]]);
  const area = (normals[0][0] * normals[1][1] - normals[0][1] * normals[1][0]) / 2;
  for (const i of CORNERS) {
    for (const j of CORNERS) {
      const mass = (area * (i === j ? 2 : 1)) / 12;
      M[3 * t + i].push([3 * t + j, mass]);
      b[3 * t + i] += mass * source(...points[j]);
      [Gx, Gy].forEach((G, axis) => G[3 * t + i].push([3 * t + j, -normals[(j + 1) % 3][axis] / (2 * area)]));
    }
  }
  normals.forEach((normal, edge) => {
    const inside = edges.get(`${corners[edge]} ${corners[(edge + 1) % 3]}`);
    const outside = edges.get(`${corners[(edge + 1) % 3]} ${corners[edge]}`)?.toReversed();
    // The flux û is 0 on the boundary, and elsewhere the value on the upwind side of a fixed direction.
    const liftsJump = !outside || normal[0] + 0.3 * normal[1] < 0;
    for (const p of [0, 1]) {
      for (const q of [0, 1]) {
        const edgeMass = (p === q ? 2 : 1) / 6;
        const jump = outside
          ? [
              [inside[q], 1],
              [outside[q], -1],
            ]
          : [[inside[q], 1]];
        for (const [column, sign] of jump) {
          T[inside[p]].push([column, (outside ? 1 : 100) * sign * edgeMass]);
          if (!liftsJump) continue;
          for (const i of CORNERS) {
            const inverseMass = (3 * t + i === inside[p] ? 9 : -3) / area;
            [Gx, Gy].forEach((G, axis) =>
              G[3 * t + i].push([column, -sign * inverseMass * edgeMass * normal[axis]]),
            );
          }
        }
      }
    }
  });
});

function toCsr(rows) {
  const rowPointers = [0];
  for (const row of rows) rowPointers.push(rowPointers.at(-1) + row.length);
  const entries = rows.flat();
  return {
    rows: rows.length,
    columns: rows.length,
    rowPointers,
    columnIndices: entries.map(([column]) => column),
    values: entries.map(([, value]) => value),
  };
}

const solver = createMatrixSolver({
  mass: toCsr(M),
  gradient: [toCsr(Gx), toCsr(Gy)],
  penalty: toCsr(T),
  coordinates: [nodes.map(([x]) => x), nodes.map(([, y]) => y)],
  blockSize: 3,
});
const { x: u, report } = solver.solve(b);

const error = nodes.reduce((largest, node, i) => Math.max(largest, Math.abs(u[i] - exact(...node))), 0);
console.log(solver.describe());
console.log(
  `${report.unknowns} unknowns, ${report.iterations} iterations, largest error ${error.toExponential(2)}`,
);
