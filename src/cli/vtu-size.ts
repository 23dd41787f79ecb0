import type { MeshOptions } from '../index.js';
import { cellsOf } from '../io/problem-file.js';
import { fitsVtu } from '../output/vtu.js';

/** More cells than this are refused at once on a mesh with a domain, and take seconds to look at. */
const MOST_CELLS_TESTED = 2 ** 22;

/**
 * A number of cells that the mesh will at least have, found without the minutes that meshing may take: those of the
 * first grid whose centres are in the domain. It is 0 where even all of them would fit a VTU file.
 */
export function leastCellCount(mesh: MeshOptions, degree: number): number {
  const { image, phases, lower = [], upper = [], domain = -1 } = mesh;
  // Which voxels are inside is left to the mesh itself to say.
  if (typeof domain === 'object' || (image && (phases ?? mesh.domain) !== undefined)) return 0;
  const cells = cellsOf(mesh);
  const all = cells.reduce((a, b) => a * b);
  if (fitsVtu({ straight: all, curved: 0 }, cells.length, degree)) return 0;
  if (typeof domain === 'number') return domain < 0 ? all : 0;
  if (all > MOST_CELLS_TESTED) return 0;
  const [xs, ys, zs = [0]] = cells.map((count, axis) => {
    const [from, to] = [lower[axis] ?? 0, upper[axis] ?? 1];
    return Array.from({ length: count }, (_, cell) => from + ((to - from) * (cell + 0.5)) / count);
  });
  let inside = 0;
  for (const z of zs) for (const y of ys) for (const x of xs) if (domain(x, y, z) < 0) inside++;
  return inside;
}
