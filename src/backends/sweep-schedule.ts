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

/** The parts of a run that `only` marks. */
function marked([begin, end]: Run, only: Uint8Array): Run[] {
  const runs: Run[] = [];
  for (let row = begin; row < end; row++) {
    if (!only[row]) continue;
    if (runs.at(-1)?.[1] !== row) runs.push([row, row]);
    runs.at(-1)![1]++;
  }
  return runs;
}

export class SweepSchedule {
  private readonly heap: Heap;
  /** The Chunk records of assembly/sweeps.ts. */
  private readonly chunks: Address;
  /** Per chunk, those with which it takes turns. */
  private readonly neighbours: readonly number[][];
  private readonly rows: number;

  /** `ends` are those of ranges of rows with equal work. Only threads need the `pattern` of which row reads which. */
  constructor(arena: DenseArena, ends: readonly number[], pattern: () => StencilMatrix, only?: Uint8Array) {
    this.heap = arena.heap;
    this.rows = ends[ends.length - 1];
    const chunks =
      ends.length > 1
        ? byDepth(cutIntoChunks(pattern(), ends, this.heap.scratch.length))
        : [newChunk(false, [[0, this.rows]])];
    this.chunks = arena.allocate(ChunkRecord.BYTES * chunks.length);
    chunks.forEach(({ runs, deferred }, index) => {
      const swept = only ? runs.flatMap((run) => marked(run, only)) : runs;
      writeRecord(this.heap, this.chunks + ChunkRecord.BYTES * index, ChunkRecord, {
        runs: arena.store(Int32Array.from(swept.flat())),
        count: swept.length,
        deferred: Number(deferred),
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
    { weight, backward, fromZero }: Pass,
    sweeps: number,
  ): void {
    const { heap, chunks, neighbours } = this;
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
