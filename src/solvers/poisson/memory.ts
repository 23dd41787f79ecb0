// What a problem is certain to need of the heap, found before any of it is allocated.
import { storedLength } from '../../blocks/matrix-builder.js';
import type { Equation } from '../../forms/equation.js';
import { LEAST_BYTES_PER_UNKNOWN } from '../../mesh/limits.js';
import { HEAP_LIMIT, refuseSize } from '../../runtime/heap.js';
import { DOUBLE } from '../../runtime/vector.js';
import type { Space } from '../../space/space.js';
import type { PoissonSettings } from './settings.js';

/** The level below point values has at least this many dense blocks of doubles per cell and axis. */
const COARSE_BLOCKS = 3;

/** The entries of the dense blocks in a cut mesh's matrix: on the diagonal, and above it between elements that touch. */
export function denseEntries({ cut, cutModes, size }: Space): { diagonal: number; above: number } {
  if (!cut) return { diagonal: 0, above: 0 };
  const own = storedLength(cutModes.length, size);
  const sizeOf = (element: number): number => (cut.cellWidth(element) === 0 ? own : size);
  const pairs = new Set<number>();
  const wholeBelow = new Set<number>();
  let above = 0;
  cut.forEachLink((first, second) => {
    const key = Math.min(first, second) * cut.count + Math.max(first, second);
    if (first === second || pairs.has(key) || cut.cellWidth(first) * cut.cellWidth(second) > 0) return;
    pairs.add(key);
    above += sizeOf(first) * sizeOf(second);
    // A whole cell's block turns dense where a cut element lifts its jump.
    if (cut.cellWidth(first) > 0) wholeBelow.add(first);
  });
  return { diagonal: cut.irregular.size * own ** 2 + wholeBelow.size * size ** 2, above };
}

/** A matrix with more dense entries is built in batches. */
const MOST_ENTRIES = 2 ** 24;

export function isBatched(space: Space, { scheme }: Equation, { degrees, stretchedSteps, coarsening, dense }: PoissonSettings): boolean {
  const { diagonal, above } = denseEntries(space);
  const suits = scheme !== 'sip' && coarsening === 'flux' && !dense && degrees.length > 0 && stretchedSteps === 0;
  return suits && diagonal + above > MOST_ENTRIES;
}

export function checkMemory(space: Space, { precision, pointwise, degrees }: PoissonSettings): void {
  const { unknowns, axes, elements, cut, cutModes } = space;
  const coarseVectors = (2 * precision) / (2 ** axes.length - 1);
  let bytes = unknowns * (LEAST_BYTES_PER_UNKNOWN + (precision === DOUBLE ? 4 : 0) + coarseVectors);
  if (pointwise) {
    const blockBytes = 8 * ((degrees[0] ?? 1) + 1) ** (2 * axes.length);
    bytes = 8 * unknowns + Math.max(bytes, elements.count * COARSE_BLOCKS * axes.length * blockBytes);
  }
  if (bytes > HEAP_LIMIT)
    refuseSize('problem', bytes, `it has ${unknowns} unknowns, so use fewer cells or a lower degree`);
  if (!cut) return;
  // CG reads doubles, and a cycle in single precision its own copies. Each diagonal block has an inverse, and each cut element a basis.
  const { diagonal, above } = denseEntries(space);
  bytes +=
    (precision === DOUBLE ? 8 : 12) * (diagonal + above) +
    precision * diagonal +
    8 * cut.irregular.size * cutModes.length ** 2;
  if (bytes > HEAP_LIMIT)
    refuseSize(
      'mesh',
      bytes,
      `it has cut or merged ${cut.irregular.size} cells, which need dense blocks, so use fewer cells or a lower degree`,
    );
}
