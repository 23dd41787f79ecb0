import { dot } from '../dense/small-matrix.js';
import type { Vector } from '../runtime/vector.js';
import type { Heap } from '../runtime/heap.js';
import type { Address } from '../runtime/kernels.js';
import type { Anchor } from '../backends/backend.js';
import { ALONE } from '../runtime/ranks.js';

/** Consecutive elements on which the function 1 has the same coefficients, and M the same multiple of the identity. */
export interface Run {
  begin: number;
  end: number;
  readonly pattern: Float64Array;
  readonly mass: number;
}

/** Adds an element, later than all before it. */
function extendRuns(runs: Run[], element: number, pattern: Float64Array, mass: number): void {
  const last = runs.at(-1);
  if (last?.end === element && last.mass === mass && last.pattern === pattern) last.end++;
  else runs.push({ begin: element, end: element + 1, pattern, mass });
}

/** Which inner product: the plain one, or that of M. */
export type Weighting = 'plain' | 'mass';

/** The vector v that is 1 on one connected component of the mesh, and 0 elsewhere. */
export class ComponentConstant {
  /** On only one of the ranks. */
  readonly anchors: Anchor[];
  private readonly addresses: Address[];
  private readonly tasks: number[][];
  private readonly squares: Record<Weighting, number> = { plain: 0, mass: 0 };

  /** A component that spans several `ranks` exists on all, if need be with no runs. */
  constructor(
    private readonly heap: Heap,
    readonly runs: readonly Run[],
    readonly ranks = ALONE,
  ) {
    const stored = new Map<Float64Array, Address>();
    this.addresses = runs.map(({ begin, end, pattern, mass }) => {
      const squares = (end - begin) * dot(pattern, pattern);
      this.squares.plain += squares;
      this.squares.mass += mass * squares;
      if (!stored.has(pattern)) stored.set(pattern, heap.store(pattern));
      return stored.get(pattern)!;
    });
    const all = ranks.gather([this.squares.plain, this.squares.mass]);
    [this.squares.plain, this.squares.mass] = all.reduce(([a, b], [c, d]) => [a + c, b + d]);
    const isFirst = all.findIndex(([plain]) => plain > 0) === ranks.rank;
    this.anchors = isFirst ? [{ element: runs[0].begin, vector: runs[0].pattern }] : [];
    this.tasks = runs.map(({ begin, end, pattern }) =>
      heap.split(end - begin, heap.tasksFor(((end - begin) * pattern.length) / 4)),
    );
  }

  free(): void {
    for (const address of new Set(this.addresses)) this.heap.free(address);
  }

  /** vᵀ M v */
  get volume(): number {
    return this.squares.mass;
  }

  /** ‖v‖ */
  get norm(): number {
    return Math.sqrt(this.squares.plain);
  }

  /** vᵀ x, or vᵀ M x */
  dot(x: Vector, weighting: Weighting = 'plain'): number {
    const own = this.runs.reduce((sum, { begin, pattern, mass }, run) => {
      const part = this.heap.run('patternDot', this.tasks[run], [
        this.addresses[run],
        pattern.length,
        x.address + 8 * begin * pattern.length,
      ]);
      return sum + (weighting === 'mass' ? mass * part : part);
    }, 0);
    return this.ranks.sum(own);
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

  /** Makes x orthogonal to v by a multiple of `sink`. */
  drainInto(sink: Vector, x: Vector): void {
    this.addWithin(-this.dot(x) / this.dot(sink), sink, x);
  }

  /** vᵀ x by compensated summation, and the error that the rounding of x leaves in it. */
  carefulDot({ doubles }: Vector): { sum: number; rounding: number } {
    let [sum, lost, magnitudes, count] = [0, 0, 0, 0];
    for (const { begin, end, pattern } of this.runs) {
      for (let at = begin * pattern.length; at < end * pattern.length; at++, count++) {
        const term = pattern[at % pattern.length] * doubles[at];
        const next = sum + term;
        lost += Math.abs(sum) >= Math.abs(term) ? sum - next + term : term - next + sum;
        sum = next;
        magnitudes += Math.abs(term);
      }
    }
    [sum, lost, magnitudes, count] = [sum, lost, magnitudes, count].map((own) => this.ranks.sum(own));
    // Between errors that all add up and errors that are independent, since a mesh repeats the same values.
    return { sum: sum + lost, rounding: (Number.EPSILON * magnitudes) / count ** 0.125 };
  }

  /** xᵀ y, over the component's elements alone. */
  dotWithin(x: Vector, y: Vector): number {
    const own = this.runs.reduce((sum, { begin, end, pattern: { length } }) => {
      const skip = 8 * begin * length;
      return (
        sum + this.heap.kernels.patternDot(0, 1, x.address + skip, (end - begin) * length, y.address + skip)
      );
    }, 0);
    return this.ranks.sum(own);
  }

  /** y += scale · x, on the component's elements alone. */
  addWithin(scale: number, x: Vector, y: Vector): void {
    for (const { begin, end, pattern } of this.runs) {
      const skip = 8 * begin * pattern.length;
      this.heap.kernels.patternAdd(
        0,
        1,
        scale,
        x.address + skip,
        (end - begin) * pattern.length,
        y.address + skip,
      );
    }
  }

  /** Multiplies `target`, element by element, by the mean of x there. */
  weighByMeans(x: Vector, target: Vector): void {
    const [from, to] = [x.doubles, target.doubles];
    for (const { begin, end, pattern } of this.runs) {
      const squares = dot(pattern, pattern);
      for (let at = begin * pattern.length; at < end * pattern.length;) {
        const mean = dot(pattern, from.subarray(at)) / squares;
        for (const stop = at + pattern.length; at < stop; at++) to[at] *= mean;
      }
    }
  }
}

/** How components lie among the ranks. */
export interface Spanning {
  readonly owns: Uint8Array;
  /** The labels below this are the same on every rank, and those of the components that span several. */
  readonly shared: number;
}

/** The constant of each component that is `wanted`, by its label. `labels` has the component of each element. */
export function constantsOn(
  heap: Heap,
  labels: Int32Array,
  wanted: (label: number) => boolean,
  patternOf: (element: number) => Float64Array,
  massOf: (element: number) => number = () => 1,
  { owns, shared = 0 }: Partial<Spanning> = {},
): Map<number, ComponentConstant> {
  const runs = new Map<number, Run[]>();
  for (let label = 0; label < shared; label++) if (wanted(label)) runs.set(label, []);
  for (let element = 0; element < labels.length; element++) {
    const label = labels[element];
    if (wanted(label) && owns?.[element] !== 0)
      extendRuns(
        runs.get(label) ?? runs.set(label, []).get(label)!,
        element,
        patternOf(element),
        massOf(element),
      );
  }
  return new Map(
    Array.from(runs, ([label, component]) => [
      label,
      new ComponentConstant(heap, component, label < shared ? heap.ranks : ALONE),
    ]),
  );
}
