import { DOUBLE } from '../../src/runtime/vector.js';
import { createMesh } from '../../src/mesh/mesh.js';
import { PoissonSetup } from '../../src/solvers/poisson/setup.js';
import type { Dimension } from '../cases.js';
import type { Settings } from '../settings.js';
import type { Kernel } from './kernel.js';
import { PlainGrid } from './plain-tensor.js';

type Name = 'sweep' | 'product' | 'restriction' | 'interpolation';

const ORDER = 4;

/** A kernel of the finest level of a uniform mesh. */
export function tensorKernel(name: Name, dimension: Dimension, { smoke }: Settings): Kernel {
  const n = smoke ? 128 / 2 ** (dimension + 1) : dimension === 2 ? 256 : 24;
  const mesh = createMesh({ cells: new Array<number>(dimension).fill(n) });
  const { solver } = new PoissonSetup(mesh, { degree: ORDER - 1 }, { hierarchy: 'h', sweeps: 1 });
  const { matrix, restriction, interpolation, residual: b, coarseX } = solver.hierarchy!.levels[0];
  const { p, q, preconditioner } = solver.iteration;
  const x = preconditioner!.z;
  for (const vector of [b, p, coarseX]) vector.values.fill(1);
  const contractions = 2 * ORDER * dimension;
  const transfer = { vectors: 1 + 2 ** -dimension, flops: contractions };
  const { run, vectors, flops } = {
    sweep: {
      run: (): void => matrix.smooth(x, b, { weight: 1, backward: false, fromZero: false }),
      vectors: 3,
      flops: 2 * contractions + 2,
    },
    product: {
      run: (): void => solver.iteration.matrix.multiply(p, q),
      vectors: 2,
      flops: 2 * contractions + 2,
    },
    restriction: { run: (): void => restriction.multiply(b, coarseX), ...transfer },
    interpolation: { run: (): void => interpolation.multiply(coarseX, x), ...transfer },
  }[name];
  const { length: count, precision } = name === 'product' ? p : b;
  const grid = new PlainGrid(dimension, ORDER, n);
  const [source, target] = [1, 0].map((value) =>
    new (precision === DOUBLE ? Float64Array : Float32Array)(count).fill(value),
  );
  return {
    unit: 'unknown',
    count,
    bytes: vectors * precision * count,
    flops: flops * count,
    precision,
    run,
    plain: () => grid[name](source, target),
  };
}
