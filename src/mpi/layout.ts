import { withRoom } from '../collections/growing.js';
import type { PerElement } from '../mesh/share.js';
import { linksOf, mapped, NOBODY, Route } from './route.js';
import type { World } from './world.js';

/**
 * The elements that one rank holds of a level: its own, ghosts, and strays, which belong to NOBODY and which no owned row reads.
 * A rank with nothing to do holds one stray, so that it can run the same code.
 */
export class Layout {
  readonly count: number;
  readonly owns: Uint8Array;
  readonly owned: number;
  readonly total: number;
  /** How many ranks own any. */
  readonly active: number;
  /** From owners to ghosts. */
  readonly halo: Route;
  /** Per element, from its index on its owner. */
  readonly names: Float64Array;
  /** The first and the end of each run of elements that it does not own. */
  readonly foreign: number[] = [];

  /** Owners find a ghost by its key, which by default is its index there. */
  constructor(
    readonly world: World,
    readonly owners: Int32Array,
    keyOf: (ghost: number) => number,
    elementWith?: (key: number) => number,
  ) {
    const { rank } = world;
    const { foreign } = this;
    const count = (this.count = owners.length);
    const [owns, names] = ([this.owns, this.names] = [new Uint8Array(count), new Float64Array(count)]);
    const others: number[] = [];
    for (let element = 0; element < count; element++) {
      names[element] = world.nameOf(element);
      if (owners[element] === rank) owns[element] = 1;
      else others.push(element);
    }
    for (const element of others) {
      if (foreign.at(-1) === element) foreign[foreign.length - 1]++;
      else foreign.push(element, element + 1);
    }
    const owned = (this.owned = count - others.length);
    this.total = world.sum(owned);
    this.active = world.sum(Math.sign(owned));
    const ghosts = linksOf(others.length, (index) => owners[others[index]]);
    for (const { elements } of ghosts) mapped(elements, elements, (index) => others[index]);
    this.halo = Route.asking(world, ghosts, keyOf, elementWith);
    this.fillGhosts(this.names);
  }

  /** That of an element, on its owner. */
  indexOf(element: number): number {
    return this.world.indexIn(this.names[element]);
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

  /** It clears the strays too. */
  clearGhosts(values: PerElement): void {
    const { foreign } = this;
    const size = values.length / this.count;
    for (let run = 0; run < foreign.length; run += 2)
      values.fill(0, size * foreign[run], size * foreign[run + 1]);
  }
}

/** Numbers the elements that arrive by name from other ranks, after those that a layout has already. */
export class Numbering {
  private known: Float64Array;
  private count: number;
  private readonly ofOwn: Int32Array;
  private readonly ofOthers = new Map<number, number>();

  /** The names are those of a layout of which this rank holds `held` elements. The first `kept` keep their numbers and their owner. */
  constructor(
    private readonly world: World,
    held: number,
    private readonly kept = 0,
  ) {
    this.ofOwn = new Int32Array(held - kept).fill(-1);
    const known = (this.known = new Float64Array(kept + (kept >> 2)));
    for (let element = 0; element < kept; element++) known[element] = world.nameOf(element);
    this.count = kept;
  }

  /** By number, so far. */
  get names(): Float64Array {
    return this.known.subarray(0, this.count);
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
    const { names, kept } = this;
    const owners = new Int32Array(Math.max(1, names.length))
      .fill(NOBODY, kept)
      .fill(this.world.rank, 0, kept);
    for (let element = kept; element < names.length; element++)
      owners[element] = ownerOf(names[element], element);
    return new Layout(
      this.world,
      owners,
      (ghost) => names[ghost],
      (name) => this.of(name),
    );
  }

  private add(name: number): number {
    (this.known = withRoom(this.known, this.count + 1))[this.count] = name;
    return this.count++;
  }
}

/** The first `count` elements of each rank. */
export const ownNumbering = (world: World, count: number): Numbering => new Numbering(world, count, count);
