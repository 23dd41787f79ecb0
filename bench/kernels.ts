import { invertBlockDiagonal } from '../src/linalg/block-inverse.js';
import { MatrixBuilder, squareShape, type BlockMatrix } from '../src/linalg/block-matrix.js';
import { BlockStore } from '../src/linalg/block-store.js';
import { multiply } from '../src/linalg/spmm.js';
import { createMesh } from '../src/mesh/mesh.js';
import { PoissonSetup } from '../src/solvers/poisson/setup.js';

export interface KernelCase {
  name: string;
  unit: string;
  work: number;
  run: () => void;
}

function distinctBlocks(count: number, size: number): BlockMatrix {
  const builder = new MatrixBuilder(new BlockStore(), squareShape(count, size));
  for (let row = 0; row < count; row++) {
    const values = Float64Array.from({ length: size * size }, (_, at) =>
      at % (size + 1) === 0 ? size + row : 0.5,
    );
    builder.add(row, row, builder.newDense(values), 1);
  }
  return builder.build();
}

function levelCases(dimension: number, degree: number, n: number): KernelCase[] {
  const mesh = createMesh({ cells: new Array<number>(dimension).fill(n) });
  const { solver } = new PoissonSetup(mesh, { degree }, { hierarchy: 'h', sweeps: 1 });
  const { matrix, restriction, interpolation, residual: b, coarseX } = solver.hierarchy!.levels[0];
  const x = solver.iteration.preconditioner!.z;
  b.values.fill(1);
  const runs = {
    sweep: (): void => matrix.smooth(x, b, { weight: 1, backward: false, fromZero: false }),
    restriction: (): void => restriction.multiply(b, coarseX),
    interpolation: (): void => interpolation.multiply(coarseX, x),
    product: (): void => solver.iteration.matrix.multiply(solver.iteration.p, solver.iteration.q),
  };
  return Object.entries(runs).map(([name, run]) => ({
    name: `${name} ${dimension}D p=${degree}`,
    unit: 'unknown',
    work: b.length,
    run,
  }));
}

export function kernelCases(): KernelCase[] {
  const blocks = distinctBlocks(64, 64);
  return [
    ...levelCases(2, 3, 256),
    ...levelCases(3, 3, 24),
    {
      name: 'SpMM 64×64',
      unit: 'multiply-add',
      work: 64 ** 4,
      run: () => multiply(blocks, blocks).release(),
    },
    { name: 'inverse 64×64', unit: 'block', work: 64, run: () => invertBlockDiagonal(blocks).release() },
  ];
}
