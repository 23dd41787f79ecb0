import type { Solution } from '../../src/index.js';
import { OUTSIDE } from '../../src/mesh/elements.js';
import { findPlace } from '../../src/mesh/place.js';
import { DgSolution } from '../../src/solvers/poisson/solution.js';
import type { Plane, Slice } from '../model/messages.js';

/** By dimension. A slice of a solid is sampled anew whenever it moves. */
const PIXELS = [0, 0, 640 ** 2, 400 ** 2];
const MOST_PER_SIDE = 1280;
/** A thinner box is drawn stretched. */
const MOST_ASPECT = 20;

export function sampleSlice(solution: Solution, { axis, share }: Plane): Slice {
  const { mesh, u } = DgSolution.solvedOf(solution as DgSolution);
  const { dimension, lower, upper } = solution.mesh;
  const along = (k: number, part: number): number => lower[k] + part * (upper[k] - lower[k]);
  const plane = dimension === 3 ? { axis, position: along(axis, share) } : undefined;
  const axes = [0, 1, 2].filter((other) => other !== (plane?.axis ?? 2));
  const [across, up] = axes.map((k) => upper[k] - lower[k]);
  const aspect = Math.max(1 / MOST_ASPECT, Math.min(MOST_ASPECT, across / up));
  const side = Math.min(
    Math.sqrt(PIXELS[dimension]),
    MOST_PER_SIDE / Math.sqrt(Math.max(aspect, 1 / aspect)),
  );
  const [width, height] = [side * Math.sqrt(aspect), side / Math.sqrt(aspect)].map(Math.round);

  const point = new Array<number>(3).fill(plane?.position ?? 0);
  const values = new Float64Array(width * height).fill(NaN);
  const elements = new Int32Array(width * height).fill(OUTSIDE);
  for (let pixel = 0; pixel < values.length; pixel++) {
    point[axes[0]] = along(axes[0], ((pixel % width) + 0.5) / width);
    point[axes[1]] = along(axes[1], 1 - (Math.floor(pixel / width) + 0.5) / height);
    const place = findPlace(mesh, point, true);
    if (!place) continue;
    elements[pixel] = place.element;
    values[pixel] = u.at(place);
  }
  return {
    axes,
    lower: axes.map((k) => lower[k]),
    upper: axes.map((k) => upper[k]),
    width,
    height,
    plane,
    values,
    elements,
  };
}
