import { Box } from '../../mesh/grid.js';
import type { MeshData } from '../../mesh/mesh.js';
import type { Solved } from '../../answers/solved.js';
import { GridValues } from '../../space/point-values.js';

/** The nodal values of a solution on a mesh that was refined from its own. Each element continues the polynomial that it lies in. */
export function carriedOver({ mesh: before, u }: Solved, { elements, cut }: MeshData): Float64Array {
  const { size, basis, axes } = u.space;
  const values = new Float64Array(elements.count * size);
  const atNodes = new GridValues(u.space, basis.nodes);
  const [box, point] = [new Box(), new Float64Array(3)];
  const volumes = cut?.rules(basis.order - 1).volumes;
  for (let element = 0; element < elements.count; element++) {
    const { lower, width } = elements.box(element, box);
    const points = volumes?.get(element);
    for (const axis of axes) point[axis] = points?.position(axis) ?? lower[axis] + width[axis] / 2;
    const parent = (before.cut ?? before.tree).locate(point);
    if (parent >= 0) values.set(atNodes.of([u], parent, box)[0], element * size);
  }
  return values;
}
