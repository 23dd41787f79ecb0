// Unions, intersections and differences of random shapes, and what must hold for any of them.
import fc from 'fast-check';
import { createMesh, solvePoisson } from '../../src/index.js';
import * as shapes from '../../src/shapes/index.js';
import { linear } from './measures.js';

const KINDS = ['ball', 'box', 'cylinder', 'cone', 'halfSpace', 'ring'];
const JOINS = ['union', 'union', 'difference', 'intersection'];

/** In half of the cases every centre and size is a multiple of half a cell. */
export function solids(dimension) {
  const unit = fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((value) => value / 1e6);
  const part = fc.record({
    kind: fc.constantFrom(...KINDS),
    join: fc.constantFrom(...JOINS),
    numbers: fc.array(unit, { minLength: 9, maxLength: 9 }),
  });
  return fc.record({
    dimension: fc.constant(dimension),
    n: fc.integer({ min: 2, max: dimension === 2 ? 12 : 5 }),
    snapped: fc.boolean(),
    parts: fc.array(part, { minLength: 1, maxLength: 6 }),
  });
}

function primitive({ dimension, n, snapped }, { kind, numbers }) {
  const round = (value) => (snapped ? Math.round(2 * n * value) / (2 * n) : value);
  const size = (value) => Math.max(0.5 / n, round(0.08 + 0.35 * value));
  const centre = numbers.slice(0, dimension).map((value) => round(0.15 + 0.7 * value));
  const reach = numbers.slice(3, 3 + dimension).map(size);
  const [first, second, third] = numbers.slice(6);
  // A snapped axis runs along the grid.
  const axis = reach.map((length, k) =>
    snapped ? length * +(k === Math.floor(0.999 * dimension * third)) : numbers[3 + k] - 0.4,
  );
  const ends = (along) => [-1, 1].map((sign) => centre.map((value, k) => value + sign * along[k]));
  if (kind === 'ball') return shapes.ball(centre, size(first));
  if (kind === 'box') return shapes.box(...ends(reach));
  if (kind === 'cylinder') return shapes.cylinder(...ends(axis), size(first));
  if (kind === 'cone') return shapes.cone(...ends(axis), size(first), second < 0.4 ? 0 : size(second));
  if (kind === 'halfSpace') return shapes.halfSpace(centre, axis);
  if (dimension === 3) return shapes.torus(centre, axis, size(first) + size(second / 4), size(second / 4));
  const [[x, y], [a, b]] = [centre, reach];
  return shapes.polygon([
    [x - a, y - b],
    [x + a, y - b],
    [x, y],
    [x + a, y + b],
    [x - a, y + b],
  ]);
}

export function shapeOf(solid) {
  return solid.parts
    .slice(1)
    .reduce(
      (shape, part) => shapes[part.join](shape, primitive(solid, part)),
      primitive(solid, solid.parts[0]),
    );
}

/** How far the volumes of a solid and of its outside, as domains and as phases, and a linear solution on each, are off. */
export function defectsOf(solid) {
  const shape = shapeOf(solid);
  const cells = new Array(solid.dimension).fill(solid.n);
  const measured = (options, exact) => {
    const u = solvePoisson(
      createMesh({ cells, ...options }),
      { degree: 1, boundary: { dirichlet: linear } },
      { tolerance: 1e-11 },
    );
    // The squared distance from u − 1 is the volume.
    return { error: u.l2Error(linear), volumes: exact.map((field) => u.l2Error(field) ** 2) };
  };
  const lowered = (x, y, z) => linear(x, y, z) - 1;
  const phases = measured({ interfaces: [shape] }, [
    [lowered, linear],
    [linear, lowered],
  ]);
  const [inside, outside] = phases.volumes;
  const domain = inside > 1e-9 ? measured({ domain: shape }, [lowered]) : { error: 0, volumes: [0] };
  return {
    volume: Math.max(Math.abs(inside + outside - 1), Math.abs(domain.volumes[0] - inside)),
    solution: Math.max(phases.error, domain.error),
  };
}
