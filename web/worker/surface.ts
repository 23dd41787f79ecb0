// The outside of a solid: those faces of its tiles that lie on the boundary, or on a periodic side of the box.
import type { Solution } from '../../src/index.js';
import { OUTSIDE } from '../../src/mesh/elements.js';
import { boxLength } from '../../src/mesh/grid.js';
import { sideAt } from '../../src/mesh/tile-sides.js';
import { tilesOf, type Tile } from '../../src/mesh/tiles.js';
import { forEachFace } from '../../src/forms/faces.js';
import { DgSolution } from '../../src/solvers/poisson/solution.js';
import { shareIn } from '../model/colour-scale.js';
import type { Surface } from '../model/messages.js';

/** About so many quadrilaterals span the box, and a tile's face has at most the second number per side. */
const ACROSS_BOX = 48;
const MOST_PER_FACE = 16;

export function surfaceOf(solution: Solution, range: number[]): Surface {
  const { mesh, u } = DgSolution.solvedOf(solution as DgSolution);
  const { cells, spacing, periodic } = mesh.tree.grid;
  const length = boxLength(mesh.tree.grid);
  const shareOf = shareIn(range);
  const [positions, shares, triangles]: number[][] = [[], [], []];
  const point = new Float64Array(3);
  const isOuter = new Uint8Array(mesh.elements.count).fill(Number(periodic.includes(true)));
  forEachFace(u.space, { tags: ['boundary'] }, ({ inner }) => (isOuter[inner] = 1));

  function addFace(tile: Tile, axis: number, end: number): void {
    const at = (s: number, t: number): number[] => [s, t].toSpliced(axis, 0, end);
    const shows = (s: number, t: number): boolean => {
      tile.chart(at(s, t), point);
      const wraps = periodic[axis] && point[axis] === end * cells[axis];
      return wraps || sideAt(mesh, tile, at(s, t), axis) !== OUTSIDE;
    };
    const width = mesh.tree.cellWidth(mesh.cut?.cell[tile.element] ?? tile.element) * Math.max(...spacing);
    const parts = Math.min(MOST_PER_FACE, Math.max(2, Math.ceil((ACROSS_BOX * width) / length)));
    // A curved tile's face is on the boundary as a whole. A flat one may have a neighbour beyond only part of it.
    if (tile.curved && !shows(0.5, 0.5)) return;
    const quads = Array.from({ length: parts ** 2 }, (_, quad) => [
      quad % parts,
      Math.floor(quad / parts),
    ]).filter(([i, j]) => tile.curved || shows((i + 0.5) / parts, (j + 0.5) / parts));
    if (quads.length === 0) return;
    const first = shares.length;
    for (let j = 0; j <= parts; j++) {
      for (let i = 0; i <= parts; i++) {
        tile.chart(at(i / parts, j / parts), point);
        point.forEach((t, k) => positions.push(((t - cells[k] / 2) * spacing[k]) / length));
        shares.push(shareOf(u.at({ element: tile.element, point })));
      }
    }
    for (const [i, j] of quads) {
      const [below, above] = [0, 1].map((row) => first + i + (j + row) * (parts + 1));
      triangles.push(below, below + 1, above + 1, below, above + 1, above);
    }
  }

  for (const tile of tilesOf(mesh))
    for (let face = 0; isOuter[tile.element] && face < 6; face++) addFace(tile, face >> 1, face & 1);
  return {
    positions: Float32Array.from(positions),
    shares: Float32Array.from(shares),
    triangles: Uint32Array.from(triangles),
  };
}
