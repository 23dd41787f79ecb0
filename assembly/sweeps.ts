// Gauss–Seidel on the chunks of rows that src/backends/sweep-schedule.ts writes.
import { runCellwise } from './cellwise-rows';
import { N0, N1, N2, N3 } from './constants';
import { runLinear } from './linear-rows';
import { BACKWARD, FROM_ZERO } from './operator';
import { runPointwise } from './pointwise-rows';
import { relax } from './rows';
import { zeroBytes } from './spans';

/** Rows [begin, end). */
@unmanaged class Run {
  begin: i32;
  end: i32;
}

@unmanaged export class Chunk {
  runs: usize;
  count: usize;
  /** Swept after its upper neighbours, which read it first. */
  deferred: i32;
}

@inline function chunkAt(chunks: usize, index: usize): Chunk {
  return changetype<Chunk>(chunks + index * offsetof<Chunk>());
}

@inline function runAt(chunk: Chunk, index: usize): Run {
  return changetype<Run>(chunk.runs + index * offsetof<Run>());
}

@inline function sweepChunks<BackEnd>(
  begin: usize, end: usize, chunks: usize, operator: usize, weight: f64, flags: i32, x: usize, b: usize, round: i32,
): void {
  for (let index = begin; index < end; index++) {
    const chunk = chunkAt(chunks, index);
    const ownFlags = round > 0 || chunk.deferred ? flags & ~FROM_ZERO : flags;
    for (let step: usize = 0; step < chunk.count; step++) {
      const run = runAt(chunk, flags & BACKWARD ? chunk.count - 1 - step : step);
      if (offsetof<BackEnd>() == 3) runCellwise(run.begin, run.end, operator, weight, ownFlags, x, b, x);
      else if (offsetof<BackEnd>() == 2) runLinear(run.begin, run.end, operator, weight, ownFlags, x, b, x);
      else if (offsetof<BackEnd>()) runPointwise(run.begin, run.end, operator, weight, ownFlags, x, b, x);
      else relax(run.begin, run.end, operator, weight, ownFlags, x, b, x);
    }
  }
}

/** Sweep number `round` on the chunks [begin, end). */
export function relaxChunks(
  begin: usize, end: usize, chunks: usize, operator: usize, weight: f64, flags: i32, x: usize, b: usize, _thread: i32, round: i32,
): void {
  sweepChunks<N0>(begin, end, chunks, operator, weight, flags, x, b, round);
}

export function relaxPointwiseChunks(
  begin: usize, end: usize, chunks: usize, cells: usize, weight: f64, flags: i32, x: usize, b: usize, _thread: i32, round: i32,
): void {
  sweepChunks<N1>(begin, end, chunks, cells, weight, flags, x, b, round);
}

export function relaxLinearChunks(
  begin: usize, end: usize, chunks: usize, blocks: usize, weight: f64, flags: i32, x: usize, b: usize, _thread: i32, round: i32,
): void {
  sweepChunks<N2>(begin, end, chunks, blocks, weight, flags, x, b, round);
}

export function relaxCellwiseChunks(
  begin: usize, end: usize, chunks: usize, cells: usize, weight: f64, flags: i32, x: usize, b: usize, _thread: i32, round: i32,
): void {
  sweepChunks<N3>(begin, end, chunks, cells, weight, flags, x, b, round);
}

/** Zeroes the rows that a pass from zero reads before it writes them. */
export function clearDeferred(begin: usize, end: usize, chunks: usize, rowBytes: usize, x: usize): void {
  for (let index = begin; index < end; index++) {
    const chunk = chunkAt(chunks, index);
    for (let step: usize = 0; chunk.deferred && step < chunk.count; step++) {
      const run = runAt(chunk, step);
      zeroBytes(x + <usize>run.begin * rowBytes, <usize>(run.end - run.begin) * rowBytes);
    }
  }
}
