// What a problem needs of the heap, found before any of it is allocated.
import { storedLength } from '../../blocks/matrix-builder.js';
import type { Equation } from '../../forms/equation.js';
import { LEAST_BYTES_PER_UNKNOWN } from '../../mesh/limits.js';
import { HEAP_LIMIT, refuseSize } from '../../runtime/heap.js';
import { DOUBLE, SINGLE, type Precision } from '../../runtime/vector.js';
import type { Space } from '../../space/space.js';
import type { PoissonSettings } from './settings.js';

/** The level below point values has at least this many dense blocks of doubles per cell and axis. */
const COARSE_BLOCKS = 3;
/** Per axis of a cell with one material: the least that its records and the scalar levels take. */
const BYTES_PER_LINE = 100;
/** A matrix with more dense entries, on all ranks together, is built in batches. */
const MOST_ENTRIES = 2 ** 25;
/** The estimate leaves out elements that couple through a third, and gaps in the heap. They add at least, and usually, these factors. */
const LEAST_UNCOUNTED = 1.15;
const UNCOUNTED = 1.4;

/** The dense blocks of a cut mesh's matrix: how many, and their entries. */
interface DenseBlocks {
  count: number;
  /** On the diagonal: of the cut elements, and of all. */
  own: number;
  diagonal: number;
  above: number;
}

function denseBlocks({ cut, cutModes, size }: Space): DenseBlocks {
  if (!cut?.irregular.size) return { count: 0, own: 0, diagonal: 0, above: 0 };
  const length = storedLength(cutModes.length, size);
  const isWhole = (element: number): boolean => cut.cellWidth(element) > 0;
  const pairs = new Set<number>();
  const wholeBelow = new Set<number>();
  let above = 0;
  const couple = (first: number, second: number): void => {
    const key = Math.min(first, second) * cut.count + Math.max(first, second);
    if ((isWhole(first) && isWhole(second)) || first === second || pairs.has(key)) return;
    pairs.add(key);
    above += length * (isWhole(first) || isWhole(second) ? size : length);
  };
  cut.forEachLink(couple);
  cut.forEachInteriorFace((_, lower, upper) => {
    couple(lower, upper);
    // A whole cell's block turns dense where a cut element lifts its jump.
    if (isWhole(lower) && !isWhole(upper)) wholeBelow.add(lower);
  });
  const own = cut.irregular.size * length ** 2;
  return {
    count: pairs.size + cut.irregular.size + wholeBelow.size,
    own,
    diagonal: own + wholeBelow.size * size ** 2,
    above,
  };
}

export class MemoryPlan {
  private readonly isLarge: boolean;
  private readonly dense: DenseBlocks;

  constructor(
    private readonly space: Space,
    private readonly equation: Equation,
    private readonly settings: PoissonSettings,
  ) {
    this.dense = denseBlocks(space);
    this.isLarge = space.ranks.sum(this.dense.diagonal + this.dense.above) > MOST_ENTRIES;
  }

  get isBatched(): boolean {
    const { degrees, stretchedSteps, coarsening, dense, pointwise } = this.settings;
    const isUsual = this.equation.scheme !== 'sip' && coarsening === 'flux' && !dense && !pointwise;
    return isUsual && degrees.length > 0 && stretchedSteps === 0 && this.isLarge;
  }

  /** Whether the cycle's own copies of the dense blocks might not fit. A cycle in double precision needs none. */
  get isTight(): boolean {
    return this.space.ranks.any(
      this.bytes(DOUBLE) < this.bytes(SINGLE) &&
        this.forWholeCells(SINGLE) + UNCOUNTED * this.forCutCells(SINGLE) > HEAP_LIMIT,
    );
  }

  /** Refuses what is certain not to fit. */
  check(precision: Precision): void {
    const { cut, isUniform } = this.space;
    // A plain box needs little besides its vectors.
    const isPlain = isUniform && !this.settings.pointwise && !this.settings.cellwise;
    const advice = 'so use fewer cells or a lower degree';
    if (this.forWholeCells(precision) > HEAP_LIMIT)
      refuseSize(
        'problem',
        this.bytes(precision),
        `it has ${this.space.totalUnknowns} unknowns, ${advice}`,
        isPlain ? 1.1 : undefined,
      );
    if (this.bytes(precision) > HEAP_LIMIT)
      refuseSize(
        'mesh',
        this.bytes(precision),
        `it has cut or merged ${cut!.irregular.size} cells, which need dense blocks, ${advice}`,
      );
  }

  private bytes(precision: Precision): number {
    const resident = this.forWholeCells(precision) + LEAST_UNCOUNTED * this.forCutCells(precision);
    return Math.max(resident, this.whileAssembling());
  }

  private forWholeCells(precision: Precision): number {
    const { unknowns, axes, elements } = this.space;
    const coarseVectors = (2 * precision) / (2 ** axes.length - 1);
    const bytes = unknowns * (LEAST_BYTES_PER_UNKNOWN + (precision === DOUBLE ? 4 : 0) + coarseVectors);
    if (this.settings.cellwise) return bytes + elements.count * axes.length * BYTES_PER_LINE;
    if (!this.settings.pointwise) return bytes;
    return (
      8 * unknowns + Math.max(bytes, elements.count * COARSE_BLOCKS * axes.length * 8 * this.coarseEntries)
    );
  }

  /** CG reads doubles, and a cycle in single precision its own copies. Each diagonal block has an inverse, and each cut element a basis. */
  private forCutCells(precision: Precision): number {
    const { count, own, diagonal, above } = this.dense;
    const coarse = this.settings.degrees.length > 0 ? count * this.coarseEntries : 0;
    return (precision === DOUBLE ? 8 : 12) * (diagonal + above) + precision * (diagonal + coarse) + 8 * own;
  }

  /** Without batches, the bases, G, T and A are all there at once. */
  private whileAssembling(): number {
    const { own, diagonal, above } = this.dense;
    const penalty = this.equation.penalty.interior > 0 ? own + above : 0;
    return this.isBatched
      ? 0
      : 8 * (own + (this.space.axes.length * own + above) + penalty + diagonal + above);
  }

  /** Of a block on the next level. */
  private get coarseEntries(): number {
    return ((this.settings.degrees[0] ?? 1) + 1) ** (2 * this.space.axes.length);
  }
}
