import type { Mesh, Solution } from '../../src/index.js';
import { OUTSIDE } from '../../src/mesh/elements.js';
import { dataOf } from '../../src/mesh/mesh.js';
import { findPlace } from '../../src/mesh/place.js';
import { RESOLUTION, type Plane, type Slice } from '../model/messages.js';

/** The playground's box has the same extent along every axis. */
export function sampleSlice(mesh: Mesh, solution: Solution, { axis, share }: Plane): Slice {
  const data = dataOf(mesh);
  const [lower, upper] = [mesh.lower[0], mesh.upper[0]];
  const along = (part: number): number => lower + part * (upper - lower);
  const plane = mesh.dimension === 3 ? { axis, position: along(share) } : undefined;
  const axes = [0, 1, 2].filter((other) => other !== (plane?.axis ?? 2));
  const point = new Array<number>(3).fill(plane?.position ?? 0);
  const values = new Float64Array(RESOLUTION ** 2).fill(NaN);
  const elements = new Int32Array(RESOLUTION ** 2).fill(OUTSIDE);
  for (let pixel = 0; pixel < values.length; pixel++) {
    point[axes[0]] = along(((pixel % RESOLUTION) + 0.5) / RESOLUTION);
    point[axes[1]] = along(1 - (Math.floor(pixel / RESOLUTION) + 0.5) / RESOLUTION);
    const place = findPlace(data, point);
    if (!place) continue;
    elements[pixel] = place.element;
    values[pixel] = solution.at(point[0], point[1], point[2]);
  }
  return { axes, lower, upper, plane, values, elements };
}
