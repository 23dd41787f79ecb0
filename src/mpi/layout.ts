import { withRoom } from '../collections/growing.js';
import type { PerElement } from '../mesh/share.js';
import { NOBODY, runEnd } from './indices.js';
import { linksOf, Route } from './route.js';
import type { World } from './world.js';

/** Gives each of some elements the name that all ranks know it by. */
export interface Named {
  nameOf(element: number): number;
}

/**
 * The elements that one rank holds of a level: its own, ghosts, and strays, which belong to NOBODY and which no owned row reads.
 * A rank with nothing to do holds one stray, so that it can run the same code.
 */
export class Layout implements Named {
  readonly count: number;
  readonly owns: Uint8Array;
  readonly owned: number;
  readonly total: number;
  /** How many ranks own any. */
  readonly active: number;
  /** From owners to ghosts. */
  readonly halo: Route;
  /** The first and the end of each run of elements that it does not own. */
  readonly foreign: number[] = [];
  /** That of each ghost, on its owner. */
  private readonly indices: Int32Array;

  /** Owners find a ghost by its key, which by default is its index there. */
  constructor(
    readonly world: World,
    readonly owners: Int32Array,
    keyOf: (ghost: number) => number,
    elementWith?: (key: number) => number,
  ) {
    const { foreign } = this;
    const count = (this.count = owners.length);
    this.owns = new Uint8Array(count);
    let owned = 0;
    for (let first = 0, end; first < count; first = end) {
      end = runEnd(owners, first, 0);
      if (owners[first] === world.rank) {
        this.owns.fill(1, first, end);
        owned += end - first;
      } else if (foreign.at(-1) === first) foreign[foreign.length - 1] = end;
      else foreign.push(first, end);
    }
    this.owned = owned;
    this.total = world.sum(owned);
    this.active = world.sum(Math.sign(owned));
    this.halo = Route.asking(world, linksOf(owners, world.rank), keyOf, elementWith);
    this.indices = this.fromOwners(new Int32Array(count), (element) => element);
  }

  /** That of a ghost, on its owner. */
  indexOf(ghost: number): number {
    return this.indices[ghost];
  }

  nameOf(element: number): number {
    const { world, owners } = this;
    return this.owns[element] || owners[element] === NOBODY
      ? world.nameOf(element)
      : world.nameOf(this.indices[element], owners[element]);
  }

  /** The layout with `count` points in each element. */
  withPoints(count: number): Layout {
    if (count === 1) return this;
    const owners = new Int32Array(count * this.count).map(
      (_, point) => this.owners[Math.floor(point / count)],
    );
    return new Layout(
      this.world,
      owners,
      (point) => count * this.indexOf(Math.floor(point / count)) + (point % count),
    );
  }

  fillGhosts(values: PerElement): void {
    this.world.meet();
    this.halo.copy(values, values, values.length / this.count);
  }

  /** Writes, for each ghost, the value that its owner gives. Other entries of `target` mean nothing. */
  fromOwners<T extends PerElement>(target: T, valueOf: (element: number) => number): T {
    for (const { elements } of this.halo.sends)
      elements.forEach((element) => (target[element] = valueOf(element)));
    this.fillGhosts(target);
    return target;
  }

  /** It clears the strays too. */
  clearGhosts(values: PerElement, cleared = 0): void {
    const { foreign } = this;
    const size = values.length / this.count;
    for (let run = 0; run < foreign.length; run += 2)
      values.fill(cleared, size * foreign[run], size * foreign[run + 1]);
  }
}

/** Numbers the elements that arrive by name from other ranks, after those that a layout has already. */
export class Numbering implements Named {
  /** So far. */
  count: number;
  /** The names of those after the `kept`. */
  private added = new Float64Array(0);
  private readonly ofOwn: Int32Array;
  private readonly ofOthers = new Map<number, number>();

  /** The names are those of a layout of which this rank holds `held` elements. The first `kept` keep their numbers and their owner. */
  constructor(
    private readonly world: World,
    held: number,
    private readonly kept = 0,
  ) {
    this.ofOwn = new Int32Array(held - kept).fill(-1);
    this.count = kept;
  }

  nameOf(element: number): number {
    return element < this.kept ? this.world.nameOf(element) : this.added[element - this.kept];
  }

  /** A new name gets the next number. */
  of(name: number): number {
    const { kept, ofOwn, ofOthers } = this;
    const index = this.world.indexIn(name);
    if (name !== this.world.nameOf(index))
      return ofOthers.get(name) ?? ofOthers.set(name, this.add(name)).get(name)!;
    if (index < kept) return index;
    return ofOwn[index - kept] < 0 ? (ofOwn[index - kept] = this.add(name)) : ofOwn[index - kept];
  }

  /** The layout of all that have a number. */
  layout(ownerOf: (name: number, element: number) => number): Layout {
    const { count, kept } = this;
    const owners = new Int32Array(Math.max(1, count)).fill(NOBODY, kept).fill(this.world.rank, 0, kept);
    for (let element = kept; element < count; element++)
      owners[element] = ownerOf(this.nameOf(element), element);
    return new Layout(
      this.world,
      owners,
      (ghost) => this.nameOf(ghost),
      (name) => this.of(name),
    );
  }

  private add(name: number): number {
    const at = this.count - this.kept;
    (this.added = withRoom(this.added, at + 1))[at] = name;
    return this.count++;
  }
}

/** The first `count` elements of each rank. */
export const ownNumbering = (world: World, count: number): Numbering => new Numbering(world, count, count);
