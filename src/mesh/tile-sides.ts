import { DOMAIN_SIDE, OUTSIDE } from './elements.js';
import type { MeshData } from './mesh.js';
import type { Tile } from './tiles.js';

/** Of a tile's side: how far from its edges the boundary is probed. */
const INSET = 1e-5;
/** Of a cell: the length of that probe. */
const PROBE = 1e-6;

/** The side of the boundary at a point on a tile's face across `axis`, or OUTSIDE if the domain goes on there. */
export function sideAt(
  { tree, cut }: MeshData,
  { chart, element }: Tile,
  reference: readonly number[],
  axis: number,
): number {
  const { cells, periodic, dimension, spacing } = tree.grid;
  const at = (place: readonly number[]): Float64Array => {
    const point = new Float64Array(3);
    chart(place, point);
    return point;
  };
  const inset = reference.map((t, k) => (k === axis ? t : INSET + (1 - 2 * INSET) * t));
  const point = at(inset);
  const [outward, first, second] = [0, 1, 2].map((turn) => {
    const k = (axis + turn) % 3;
    if (k >= dimension) return [0, 0, 1];
    const other = at(inset.with(k, inset[k] + (turn === 0 ? 0.5 - inset[k] : INSET / 2)));
    return [0, 1, 2].map((i) => point[i] - other[i]);
  });
  const cross = [0, 1, 2].map(
    (i) => first[(i + 1) % 3] * second[(i + 2) % 3] - first[(i + 2) % 3] * second[(i + 1) % 3],
  );
  const width = tree.cellWidth(cut?.cell[element] ?? element);
  const scale =
    (PROBE * width * Math.sign(cross.reduce((sum, c, i) => sum + c * outward[i], 0))) / Math.hypot(...cross);
  if (!scale) return OUTSIDE;
  const beyond = point.map((t, k) => t + scale * cross[k]);
  let side = DOMAIN_SIDE;
  for (let k = 0; k < dimension; k++) {
    if (periodic[k]) beyond[k] -= cells[k] * Math.floor(beyond[k] / cells[k]);
    else if (beyond[k] < 0 || beyond[k] > cells[k]) side = 2 * k + Number(beyond[k] > 0);
  }
  if (side === DOMAIN_SIDE && (!cut || cut.elementAt(beyond) !== OUTSIDE)) return OUTSIDE;
  const normal = cross.map((c, k) => c / spacing[k]);
  return cut?.boundary.names.length ? cut.boundary.sideAt(point, normal, width, side) : side;
}
