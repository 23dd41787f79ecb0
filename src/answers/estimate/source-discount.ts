// At a point source ∫ μ |∇u|² is infinite, and no mesh would make the error small beside it. So both are weighted.
import { Box, boxLength, longestSide } from '../../mesh/grid.js';
import type { Spot } from '../../mesh/place.js';
import type { Solved } from '../solved.js';

/** Within this share of the box's longest side from a source, the weight falls as the distance to the following power. */
const CORE = 1e-3;
const CORE_POWER = 6;

/** In 3D the weight also grows with the square of the distance, which keeps the cells around a source few. */
export class SourceDiscount {
  readonly spots: Spot[];
  private readonly box = new Box();
  private readonly length: number;

  constructor(private readonly solved: Solved) {
    const { grid } = solved.u.space;
    this.length = boxLength(grid);
    const width = (CORE * this.length) / longestSide(grid);
    this.spots = solved.pointSources.flatMap(({ place, side }) =>
      side === undefined ? { point: place.point, width } : [],
    );
  }

  of(element: number): number {
    if (this.spots.length === 0) return 1;
    const { elements, grid, axes } = this.solved.u.space;
    const { lower, width } = elements.box(element, this.box);
    // From the nearest source to the element's farthest corner.
    let nearest = Infinity;
    for (const { point } of this.spots) {
      let squares = 0;
      for (const axis of axes) {
        let offset = Math.abs(lower[axis] + width[axis] / 2 - point[axis]);
        if (grid.periodic[axis]) offset = Math.min(offset, grid.cells[axis] - offset);
        squares += ((offset + width[axis] / 2) * grid.spacing[axis]) ** 2;
      }
      nearest = Math.min(nearest, squares);
    }
    const distance = Math.sqrt(nearest) / this.length;
    return (axes.length === 3 ? distance * distance : 1) * Math.min(1, distance / CORE) ** CORE_POWER;
  }
}
