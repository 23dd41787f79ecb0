import { dot } from '../linalg/small-matrix.js';
import type { Vector } from '../linalg/vector.js';
import type { Heap } from '../wasm/heap.js';
import type { Address } from '../wasm/kernels.js';
import type { Anchor } from './anchors.js';

/** Consecutive elements on which the function 1 has the same coefficients, and M the same multiple of the identity. */
export interface Run {
  begin: number;
  end: number;
  readonly pattern: Float64Array;
  readonly mass: number;
}

/** Which inner product: the plain one, or that of M. */
export type Weighting = 'plain' | 'mass';

/** The vector v that is 1 on one connected component of the mesh, and 0 elsewhere. */
export class ComponentConstant {
  readonly anchor: Anchor;
  private readonly addresses: Address[];
  private readonly tasks: number[][];
  private readonly squares: Record<Weighting, number> = { plain: 0, mass: 0 };

  constructor(
    private readonly heap: Heap,
    readonly runs: readonly Run[],
  ) {
    const stored = new Map<Float64Array, Address>();
    this.addresses = runs.map(({ begin, end, pattern, mass }) => {
      const squares = (end - begin) * dot(pattern, pattern);
      this.squares.plain += squares;
      this.squares.mass += mass * squares;
      if (!stored.has(pattern)) stored.set(pattern, heap.store(pattern));
      return stored.get(pattern)!;
    });
    this.tasks = runs.map(({ begin, end, pattern }) =>
      heap.split(end - begin, heap.tasksFor(((end - begin) * pattern.length) / 4)),
    );
    this.anchor = { element: runs[0].begin, vector: runs[0].pattern };
  }

  /** vᵀ M v */
  get volume(): number {
    return this.squares.mass;
  }

  /** vᵀ x, or vᵀ M x */
  dot(x: Vector, weighting: Weighting = 'plain'): number {
    return this.runs.reduce((sum, { begin, pattern, mass }, run) => {
      const part = this.heap.run('patternDot', this.tasks[run], [
        this.addresses[run],
        pattern.length,
        x.address + 8 * begin * pattern.length,
      ]);
      return sum + (weighting === 'mass' ? mass * part : part);
    }, 0);
  }

  /** x += scale · v, or scale · M v */
  add(scale: number, x: Vector, weighting: Weighting = 'plain'): void {
    this.runs.forEach(({ begin, pattern, mass }, run) => {
      const factor = weighting === 'mass' ? mass * scale : scale;
      this.heap.run('patternAdd', this.tasks[run], [
        factor,
        this.addresses[run],
        pattern.length,
        x.address + 8 * begin * pattern.length,
      ]);
    });
  }

  /** Makes x orthogonal to v, and returns the multiple of v that was removed. */
  removeFrom(x: Vector, weighting: Weighting = 'plain'): number {
    const mean = this.dot(x, weighting) / this.squares[weighting];
    this.add(-mean, x);
    return mean;
  }
}
