import { MatrixBuilder } from '../../blocks/block-matrix.js';
import { squareShape } from '../../blocks/shape.js';
import type { BlockStore } from '../../blocks/block-store.js';
import { toStencils, type StencilMatrix } from '../../blocks/stencil-matrix.js';
import { DenseArena } from '../../runtime/dense-arena.js';
import type { Heap } from '../../runtime/heap.js';
import type { Address } from '../../runtime/kernels.js';
import { Cells } from '../../runtime/layouts.generated.js';
import { writeRecord } from '../../runtime/records.js';
import { DOUBLE, Vector, type Precision } from '../../runtime/vector.js';
import type { CompiledOperator, Pass } from '../backend.js';
import { SweepSchedule } from '../sweep-schedule.js';
import type { PointValues, PointwiseCells } from './cells.js';
import type { LineKinds } from './line-kinds.js';

/** The smoother's blocks may be a third too small, so Gauss–Seidel is sure to converge only up to this ω. */
const MOST_WEIGHT = 1.5;

/** Which cells each cell's row reads. */
function patternOf(store: BlockStore, { assembled, neighbours, dimension }: PointwiseCells): StencilMatrix {
  const builder = new MatrixBuilder(store, squareShape(assembled.length, 1), neighbours.length);
  const { block } = store.fromFactors([]);
  neighbours.forEach(
    (other, side) => other >= 0 && builder.add(Math.floor(side / (2 * dimension)), other, block, 1),
  );
  return toStencils(builder.build());
}

/** The rows that are not assembled ones, in the form that the kernels apply. It leaves the other rows alone. */
export class PointwiseOperator implements CompiledOperator {
  private readonly heap: Heap;
  private readonly arena: DenseArena;
  private readonly address: Address;
  /** Where each task's cells end. */
  private readonly ends: number[];
  private readonly schedule?: SweepSchedule;

  constructor(
    store: BlockStore,
    cells: PointwiseCells,
    kinds: LineKinds,
    private readonly precision: Precision = DOUBLE,
    scale = 1,
    smooths = false,
  ) {
    const heap = (this.heap = store.heap);
    const arena = (this.arena = new DenseArena(heap));
    const { mu, sigma, volumes, basis } = cells;
    const { length } = mu.values;
    this.ends = heap.split(volumes.length, heap.tasksFor(4 * length));
    const [muAt, muUnit] = this.inPrecision(mu);
    const [sigmaAt, sigmaUnit] = sigma ? this.inPrecision(sigma) : [0, 0];
    this.address = writeRecord(heap, arena.allocate(Cells.BYTES), Cells, {
      order: basis.atLower.length,
      dimension: cells.dimension,
      bytesPerValue: precision,
      neighbours: arena.store(cells.neighbours),
      penalties: arena.store(cells.penalties),
      stiffness: arena.store(cells.stiffness),
      kinds: arena.store(kinds.kindOf),
      volumes: arena.store(volumes),
      muScales: arena.store(kinds.fit.muScale),
      sigmaScales: arena.store(kinds.fit.sigmaScale),
      tables: arena.store(kinds.tables(precision)),
      mu: muAt,
      sigma: sigmaAt,
    });
    heap.f64[(this.address + Cells.scale) / 8] = scale;
    heap.f64[(this.address + Cells.muUnit) / 8] = muUnit;
    heap.f64[(this.address + Cells.sigmaUnit) / 8] = sigmaUnit;
    if (smooths) this.schedule = new SweepSchedule(arena, this.ends, () => patternOf(store, cells));
  }

  multiply(x: Vector, target: Vector, source?: Vector, sign = 1): void {
    this.heap.run('multiplyPointwise', this.ends, [
      this.address,
      sign,
      x.address,
      source?.address ?? 0,
      target.address,
    ]);
  }

  /** Gauss–Seidel from the x given. */
  smooth(x: Vector, b: Vector, { weight, backward }: Pass, sweeps: number): void {
    const pass = { weight: Math.min(weight, MOST_WEIGHT), backward, fromZero: false };
    this.schedule!.run('relaxPointwiseChunks', this.address, x, b, pass, sweeps);
  }

  free(): void {
    this.arena.release();
  }

  /** The values' address and unit. Singles are divided by the greatest, which keeps any units within their range. */
  private inPrecision({ values, greatest }: PointValues): [Address, number] {
    if (this.precision === DOUBLE) return [values.address, 1];
    const unit = greatest.reduce((a, b) => Math.max(a, b)) || 1;
    const address = this.arena.allocate(this.precision * (values.length + 3));
    new Vector(this.heap, values.length, this.precision, address).narrow(1 / unit, values);
    return [address, unit];
  }
}
