// The order in which Gauss–Seidel visits rows. Any order is a valid smoother, as long as the backward pass reverses it.
import type { Heap } from '../runtime/heap.js';
import type { Vector } from '../runtime/vector.js';
import { BACKWARD, Chunk as ChunkRecord, FROM_ZERO } from '../runtime/layouts.generated.js';
import { writeRecord } from '../runtime/records.js';
import type { Pass } from './backend.js';
import type { Address, RangeKernel } from '../runtime/kernels.js';
import type { DenseArena } from '../runtime/dense-arena.js';
import type { StencilMatrix } from '../blocks/stencil-matrix.js';

/** Rows [begin, end). */
type Run = [begin: number, end: number];

/** Rows that one thread sweeps in one go. */
interface Chunk {
  readonly runs: Run[];
  /** Its rows border on an earlier part, and are swept after all others. */
  readonly deferred: boolean;
  readonly neighbours: Set<Chunk>;
  /** The length of the longest chain of neighbours that go before it. */
  depth: number;
}

/** Each stencil's least and greatest column offset. */
function reachOf({ stencils: { shape, rowStart, terms } }: StencilMatrix): [Int32Array, Int32Array] {
  const [down, up] = [new Int32Array(shape.rows), new Int32Array(shape.rows)];
  for (let stencil = 0, at = 0; stencil < shape.rows; stencil++) {
    for (; at < rowStart[stencil + 1]; at++) {
      down[stencil] = Math.min(down[stencil], terms.column[at]);
      up[stencil] = Math.max(up[stencil], terms.column[at]);
    }
  }
  return [down, up];
}

const newChunk = (deferred: boolean, runs: Run[] = []): Chunk => ({
  runs,
  deferred,
  neighbours: new Set(),
  depth: 0,
});

/**
 * The ranges with these ends are grouped into parts, which do not touch once the rows that border on an earlier part
 * are deferred. Within a part the order stays that of one thread, so only the cuts between parts slow convergence.
 */
function cutIntoChunks(matrix: StencilMatrix, ends: readonly number[], parts: number): Chunk[] {
  const { rowStart, terms } = matrix.stencils;
  const [down, up] = reachOf(matrix);
  const chunks = [false, true].flatMap((deferred) => ends.map(() => newChunk(deferred)));
  const chunkOf = new Uint16Array(matrix.shape.rows);
  const rangesPerPart = Math.ceil(ends.length / parts);
  for (let range = 0, row = 0, partStart = 0; range < ends.length; range++) {
    if (range % rangesPerPart === 0) partStart = row;
    for (let last = -1, run: Run = [0, 0]; row < ends[range]; row++) {
      const chunk = row + down[matrix.stencilOf(row)] < partStart ? range + ends.length : range;
      if (chunk !== last) chunks[chunk].runs.push((run = [row, row]));
      run[1]++;
      chunkOf[row] = last = chunk;
    }
  }
  chunks.forEach((chunk, own) => {
    const touched = new Uint8Array(chunks.length);
    for (const [begin, end] of chunk.runs) {
      for (let row = begin; row < end; row++) {
        const stencil = matrix.stencilOf(row);
        if (row + down[stencil] >= begin && row + up[stencil] < end) continue;
        for (let at = rowStart[stencil]; at < rowStart[stencil + 1]; at++)
          touched[chunkOf[row + terms.column[at]]] = 1;
      }
    }
    chunks.forEach((other, index) => {
      if (!touched[index] || index === own) return;
      chunk.neighbours.add(other);
      other.neighbours.add(chunk);
    });
  });
  return chunks.filter(({ runs }) => runs.length > 0);
}

/** Keeps the order of any two neighbours, but interleaves the parts, so that threads advance them all alike. */
function byDepth(chunks: readonly Chunk[]): Chunk[] {
  for (const chunk of chunks)
    chunk.depth = 1 + Math.max(0, ...Array.from(chunk.neighbours, ({ depth }) => depth));
  return chunks.toSorted((a, b) => a.depth - b.depth);
}

/** The parts of a run that are in each stage, from 0 on. Without `stages`, all rows are in stage 1. */
export function runsByStage([begin, end]: Run, stages?: ArrayLike<number>, found: Run[][] = []): Run[][] {
  for (let row = begin; row < end;) {
    const [first, stage] = [row, stages?.[row] ?? 1];
    for (row = stages ? row : end; row < end && stages![row] === stage;) row++;
    (found[stage] ??= []).push([first, row]);
  }
  return found;
}

export class SweepSchedule {
  private readonly heap: Heap;
  /** Per stage, the Chunk records of assembly/sweeps.ts. */
  private readonly chunks: Address[] = [];
  /** Per chunk, those with which it takes turns. */
  private readonly neighbours: readonly number[][];
  private readonly rows: number;

  /** `ends` are those of ranges of rows with equal work. Only threads need the `pattern` of which row reads which. */
  constructor(
    arena: DenseArena,
    ends: readonly number[],
    pattern: () => StencilMatrix,
    stages?: ArrayLike<number>,
  ) {
    this.heap = arena.heap;
    this.rows = ends[ends.length - 1];
    const chunks =
      ends.length > 1
        ? byDepth(cutIntoChunks(pattern(), ends, this.heap.scratch.length))
        : [newChunk(false, [[0, this.rows]])];
    chunks.forEach(({ runs, deferred }, index) => {
      const byStage: Run[][] = [];
      for (const run of runs) runsByStage(run, stages, byStage);
      byStage.forEach((swept, stage) => {
        const records = (this.chunks[stage] ??= arena.allocate(ChunkRecord.BYTES * chunks.length));
        writeRecord(this.heap, records + ChunkRecord.BYTES * index, ChunkRecord, {
          runs: arena.store(Int32Array.from(swept.flat())),
          count: swept.length,
          deferred: Number(deferred),
        });
      });
    });
    this.neighbours = chunks.map(({ neighbours }) =>
      Array.from(neighbours, (other) => chunks.indexOf(other)),
    );
  }

  /** Sweeps on A x = b, where `operator` is the kernel's record of A. */
  run(
    kernel: Extract<RangeKernel, `${string}Chunks`>,
    operator: Address,
    x: Vector,
    b: Vector,
    { weight, backward, fromZero, stage = 1 }: Pass,
    sweeps: number,
  ): void {
    const { heap, neighbours } = this;
    const chunks = this.chunks[stage];
    if (!chunks) return;
    const count = neighbours.length;
    if (fromZero && count > 1)
      heap.run('clearDeferred', heap.split(count, heap.scratch.length), [
        chunks,
        (x.length / this.rows) * x.precision,
        x.address,
      ]);
    const flags = (backward ? BACKWARD : 0) | (fromZero ? FROM_ZERO : 0);
    heap.run(kernel, heap.split(count, count), [chunks, operator, weight, flags, x.address, b.address], {
      neighbours,
      rounds: sweeps,
      backward,
    });
  }
}
