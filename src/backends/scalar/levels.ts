// The back end for scalar matrices, whose levels are found from their entries alone.
import { DenseArena } from '../../runtime/dense-arena.js';
import type { Address } from '../../runtime/kernels.js';
import { BACKWARD, MULTIPLY, ScalarRows } from '../../runtime/layouts.generated.js';
import { writeRecord } from '../../runtime/records.js';
import { DOUBLE, type Vector } from '../../runtime/vector.js';
import { Workspace } from '../../runtime/workspace.js';
import type {
  CompiledOperator,
  CompileSettings,
  ExactSolver,
  Pass,
  Smoothable,
  StoredLevel,
  StoredMatrix,
  StoredTransfer,
} from '../backend.js';
import { coarsened, type Network, type ScalarStep } from './coarsening.js';
import type { SparseRows } from './sparse-rows.js';
import { runsByStage } from '../sweep-schedule.js';
import { clearsFirst } from '../backend.js';

/** On the last level no point conducts more than a ninth of what it leaks, so these sweeps, forward and back, all but solve it. */
const LAST_SWEEPS = 2;

/** Of the finest level's points. */
const SMALL = 0.05;

/** A network if it has `leaks`, and else a transfer. */
class ScalarOperator implements Smoothable {
  readonly form: string;
  private readonly arena: DenseArena;
  private readonly record: Address;
  private readonly ends: number[];
  private readonly sweeps: number;
  private readonly runs: number[][][];

  constructor(
    matrix: SparseRows,
    leaks: Address,
    { precision = DOUBLE, scale = 1, sweeps = 0, anchors = [], stages }: Partial<CompileSettings>,
  ) {
    const { heap, rows, entryCount } = matrix;
    const arena = (this.arena = new DenseArena(heap));
    const [starts, centres] = [arena.allocate(4 * (rows + 1)), leaks && arena.allocate(2 * precision * rows)];
    const first = arena.adopt(heap.reserve((4 + precision) * entryCount));
    heap.i32[starts / 4] = first;
    const fields = { bytesPerValue: precision, starts, centres };
    const record = (this.record = writeRecord(heap, arena.allocate(ScalarRows.BYTES), ScalarRows, fields));
    Workspace.during(heap, (work) =>
      work.run(rows, (begin, end) =>
        heap.kernels.compileScalarRows(begin, end, matrix.record, leaks, scale, record),
      ),
    );
    // Where a whole floating part has become one point, that keeps the value 0, however weakly it is held.
    for (const { element } of anchors) {
      if (element >= 0 && heap.i32[starts / 4 + element] === heap.i32[starts / 4 + element + 1])
        (precision === DOUBLE ? heap.f64 : heap.f32)[centres / precision + 2 * element + 1] = 0;
    }
    this.form = `algebraic, ${Math.round(1 + entryCount / rows)} per row`;
    this.ends = heap.split(rows, heap.tasksFor(rows + entryCount / 2));
    this.sweeps = sweeps;
    this.runs = runsByStage([0, rows], stages);
  }

  multiply(x: Vector, target: Vector, source?: Vector, sign = 1): void {
    x.heap.run('runScalar', this.ends, [
      this.record,
      sign,
      MULTIPLY,
      x.address,
      source?.address ?? 0,
      target.address,
    ]);
  }

  /** The product with a transfer's transpose, which owns nothing. */
  transposed(): CompiledOperator {
    return {
      multiply: (x, target, source, sign = 1): void => {
        if (!source) target.clear();
        else if (source !== target) target.values.set(source.values);
        x.heap.kernels.addTransposed(0, x.length, this.record, sign, x.address, target.address);
      },
      free() {},
    };
  }

  smooth(x: Vector, b: Vector, pass: Pass): void {
    const { weight, backward, stage = 1 } = pass;
    if (clearsFirst(pass)) x.clear();
    const runs = this.runs[stage] ?? [];
    const { address, heap } = x;
    for (let step = 0; step < this.sweeps * runs.length; step++) {
      const run = runs.at(backward ? ~(step % runs.length) : step % runs.length)!;
      heap.kernels.runScalar(
        run[0],
        run[1],
        this.record,
        weight,
        backward ? BACKWARD : 0,
        address,
        b.address,
        address,
      );
    }
  }

  free(): void {
    this.arena.release();
  }
}

export function sweepingSolver(withSweeps: (sweeps: number) => Smoothable): ExactSolver {
  const operator = withSweeps(LAST_SWEEPS);
  return {
    solve(b, x): void {
      for (const backward of [false, true])
        operator.smooth(x, b, { weight: 1, backward, fromZero: !backward });
    },
    free: () => operator.free(),
  };
}

export function scalarMatrix(network: Network): StoredMatrix & { holds: Network } {
  const { conductances, leaks } = network;
  const { heap, rows } = conductances;
  return {
    holds: network,
    elements: rows,
    blockSize: 1,
    unknowns: rows,
    distinctRows: rows,
    forEachRead(visit, marks): void {
      for (const [first, end] of runsByStage([0, rows], marks)[1] ?? [])
        conductances.forEachInRow(first, visit, end);
    },
    magnitude() {
      let diagonal = heap.f64[leaks / 8 + (rows >> 1)];
      conductances.forEachInRow(rows >> 1, (_row, _column, value) => (diagonal += value));
      return diagonal;
    },
    exact: () => new ScalarOperator(conductances, leaks, {}),
    smoothable: (settings) => new ScalarOperator(conductances, leaks, settings),
    factorised: (settings) =>
      sweepingSolver((sweeps) => new ScalarOperator(conductances, leaks, { ...settings, sweeps })),
  };
}

/** An anchor goes to the coarse point that weighs most in its own, or to none. */
export function scalarTransfer(matrix: SparseRows): StoredTransfer & { holds: SparseRows } {
  return {
    holds: matrix,
    compile(precision) {
      const interpolation = new ScalarOperator(matrix, 0, { precision });
      return { interpolation, restriction: interpolation.transposed() };
    },
    restrict: (anchors) =>
      anchors.map(({ element, vector }) => {
        let [point, greatest] = [-1, 0];
        if (element >= 0)
          matrix.forEachInRow(
            element,
            (_, column, value) => value > greatest && ([point, greatest] = [column, value]),
          );
        return { element: point, vector };
      }),
  };
}

/** From scalar points to elements. `functions` has a row of coefficients per point, and `pointOf` gives one of an element's points. */
export function pointTransfer(
  functions: SparseRows,
  pointOf: (element: number) => number,
): StoredTransfer & { holds: SparseRows } {
  return {
    holds: functions,
    compile(precision) {
      const restriction = new ScalarOperator(functions, 0, { precision });
      return { interpolation: restriction.transposed(), restriction };
    },
    restrict: (anchors) =>
      anchors.map(({ element }) => ({ element: pointOf(element), vector: Float64Array.of(1) })),
  };
}

/** Small levels cost little, and take two sweeps whatever the large ones do. */
export const scalarSweeps = (points: number, finest: number, largeSweeps: number): number =>
  points > SMALL * finest ? largeSweeps : 2;

/** The whole hierarchy of a network. */
export function scalarLevels(finest: Network, largeSweeps: number, firstStep?: ScalarStep): StoredLevel[] {
  const levels: StoredLevel[] = [];
  for (let network: Network | undefined = finest; network;) {
    const next: ScalarStep | undefined = (network === finest && firstStep) || coarsened(network);
    const sweeps = scalarSweeps(network.conductances.rows, finest.conductances.rows, largeSweeps);
    levels.push({
      matrix: scalarMatrix(network),
      transfer: next && scalarTransfer(next.interpolation),
      sweeps,
    });
    network = next?.coarse;
  }
  return levels;
}
