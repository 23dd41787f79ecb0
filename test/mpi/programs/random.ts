// Seeded problems that mix meshes, materials and conditions at random.
import { createMesh, solvePoisson } from 'ldg-multigrid';
import { seeded } from '../../support/random-blocks.js';
import { numbersOf } from './problems.js';

const [FIRST, COUNT] = (process.env.RANDOM_SHARED ?? '10,24').split(',').map(Number);

function problemOf(seed) {
  // Seeds that are close begin with almost the same number, and so would all have one dimension.
  const random = seeded(1_000_003 * seed);
  const share = () => Math.abs(random());
  const pick = (...choices) => choices[Math.floor(share() * choices.length) % choices.length];
  const dimension = pick(2, 2, 2, 3);
  const axes = [0, 1, 2].slice(0, dimension);
  const longest = dimension === 2 ? pick(3, 12, 40) : pick(2, 7);
  const cells = axes.map(() => 1 + Math.floor((0.3 + 0.7 * share()) * longest));
  const periodic = axes.map(() => share() < 0.25);
  const distanceTo =
    (centre) =>
    (...point) =>
      Math.hypot(...axes.map((axis) => point[axis] - centre[axis]));
  const ball = () => {
    const [distance, radius] = [distanceTo(axes.map(() => 0.4 + 0.2 * share())), 0.1 + 0.25 * share()];
    return (...point) => distance(...point) - radius;
  };
  const image = (valueOf) => ({
    shape: cells,
    values: Array.from({ length: cells.reduce((a, b) => a * b) }, () => valueOf(share())),
  });
  const [hole, fromSpot] = [ball(), distanceTo(axes.map(share))];
  const labels = image((value) => Math.floor(3 * value));
  labels.values[0] = 0;
  const mesh = {
    upper: axes.map(() => 1),
    periodic,
    ...pick(
      { cells },
      { cells },
      { cells, domain: ball() },
      { cells, domain: (...point) => -hole(...point) },
      { cells, interfaces: [ball()] },
      { image: labels, phases: [0, 1] },
      { image: labels, phases: [0, [1, 2]] },
    ),
    size: pick(
      undefined,
      undefined,
      (...point) => (dimension === 2 ? 0.02 : 0.12) + 0.3 * fromSpot(...point),
    ),
  };
  const smooth = (x, y) => 2 + Math.sin(2 * Math.PI * x) * Math.cos(2 * Math.PI * y);
  const material = () => pick(1, 1e3, smooth, { xx: 1, yy: 4, ...(dimension === 3 && { zz: 2 }) });
  const hasPhases = mesh.interfaces ?? mesh.image;
  const problem = {
    degree: dimension === 2 ? pick(1, 2, 3, 4) : pick(1, 2),
    coefficient: hasPhases
      ? [material(), pick(1, 1e5)]
      : pick(material(), material(), mesh.domain ? 1 : image((value) => 100 ** value)),
    reaction: pick(0, 0, 3, smooth),
    source: (x, y, z) => Math.cos(3 * x + y) + z,
    boundary: pick({ dirichlet: (x) => x }, { neumann: 0 }, { robin: { alpha: 2, value: 1 } }),
    scheme: pick('ldg', 'ldg', 'ldg', 'ldg-central', 'sip'),
    jump: hasPhases && pick(undefined, undefined, { value: 1 }, { resistance: 0.05 }),
  };
  return [mesh, problem, { incompatible: 'project', cycle: pick(undefined, undefined, 'W') }];
}

export const RANDOM = Object.fromEntries(
  Array.from({ length: COUNT }, (_, index) => [
    `seed ${FIRST + index}`,
    () => {
      const [mesh, problem, options] = problemOf(FIRST + index);
      const u = solvePoisson(createMesh(mesh), problem, options);
      return { report: u.report, numbers: numbersOf(u, 10) };
    },
  ]),
);
