// A rank's part of another code's matrix. Every rank is handed all of it, and reads only its own rows and those beside them.
import type { CsrMatrix } from '../../blocks/csr.js';
import { permuted, type Blocking } from '../../solvers/matrix/blocking.js';
import type { CheckedSystem } from '../../solvers/matrix/system.js';
import { Layout } from '../layout.js';
import { NOBODY, range } from '../indices.js';
import { fingerprint, type World } from '../world.js';

export interface MatrixPart {
  /** The owned elements come first. */
  readonly blocks: Blocking;
  readonly layout: Layout;
  /** The owner of each of the caller's unknowns, or NOBODY. */
  readonly ownerOf: (unknown: number) => number;
}

class Graph {
  readonly count: number;
  readonly elementOf: Int32Array;

  constructor(
    private readonly ordered: Blocking,
    unknowns: number,
  ) {
    this.count = ordered.used.length;
    this.elementOf = new Int32Array(unknowns).fill(NOBODY);
    ordered.unknownAt.forEach(
      (unknown, slot) => unknown >= 0 && (this.elementOf[unknown] = slot / ordered.size),
    );
  }

  /** Visits the elements that one reads, most of them several times. Bad indices are left for the reader to refuse. */
  forEachRead(
    { rowPointers, columnIndices }: CsrMatrix,
    element: number,
    visit: (other: number) => void,
  ): void {
    const { size, unknownAt } = this.ordered;
    for (let slot = element * size, last = element; slot < (element + 1) * size; slot++) {
      for (let row = unknownAt[slot], at = rowPointers[row]; row >= 0 && at < rowPointers[row + 1]; at++) {
        const other = this.elementOf[columnIndices[at]];
        if (other !== last && other >= 0) visit((last = other));
      }
    }
  }

  /** The place of each element in a breadth-first search, which keeps neighbours together. */
  searched(matrices: readonly CsrMatrix[]): Int32Array {
    const [places, queue] = [new Int32Array(this.count).fill(NOBODY), new Int32Array(this.count)];
    let end = 0;
    const reach = (element: number): void => {
      if (places[element] === NOBODY) queue[(places[element] = end++)] = element;
    };
    for (let next = 0, start = 0; next < this.count; next++) {
      while (next === end) reach(start++);
      for (const matrix of matrices) this.forEachRead(matrix, queue[next], reach);
    }
    return places;
  }
}

/** Elements that have been `ordered` by position are cut into equal ranges, and others in the order of a search. */
export function matrixPart(world: World, system: CheckedSystem, ordered: Blocking): MatrixPart {
  const { matrix, flux, unknowns, coordinates, interpolation } = system;
  const { values } = matrix ?? flux!.penalty;
  // A sample will do, since matrices that differ mostly do so all over.
  world.checkSame('system', [unknowns, ordered.size, values.length, fingerprint(values, 101)]);
  const graph = new Graph(ordered, unknowns);
  const { count } = graph;
  const ofFlux = flux ? [...flux.gradient, flux.penalty] : [];
  const places =
    coordinates && interpolation.length === 0 ? undefined : graph.searched(matrix ? [matrix] : ofFlux);
  const owners = new Int32Array(count).map((_, element) =>
    Math.floor(((places?.[element] ?? element) * world.size) / count),
  );
  const all = range(owners.length);
  const own = all.filter((element) => owners[element] === world.rank);

  let isHeld = new Uint8Array(count);
  for (const element of own) isHeld[element] = 1;
  // G is not symmetric, and a row of Gᵀ M G reads what the rows of G beside it read.
  for (let layer = 0; flux && layer < 2; layer++) {
    const [before, after] = [isHeld, isHeld.slice()];
    for (const part of ofFlux) {
      for (let element = 0; element < count; element++) {
        graph.forEachRead(part, element, (other) => {
          after[other] |= before[element];
          after[element] |= before[other];
        });
      }
    }
    isHeld = after;
  }
  for (const element of matrix ? own : [])
    graph.forEachRead(matrix!, element, (other) => (isHeld[other] = 1));

  const ghosts = all.filter((element) => isHeld[element] && owners[element] !== world.rank);
  const held = new Int32Array(Math.max(1, own.length + ghosts.length));
  held.set(own);
  held.set(ghosts, own.length);
  const indices = new Int32Array(count);
  own.forEach((element, index) => (indices[element] = index));
  const layout = new Layout(
    world,
    held.map((element) => (own.length > 0 ? owners[element] : NOBODY)),
    (ghost) => held[ghost],
    (element) => indices[element],
  );
  return {
    blocks: permuted(ordered, held),
    layout,
    ownerOf: (unknown) => owners[graph.elementOf[unknown]] ?? NOBODY,
  };
}
