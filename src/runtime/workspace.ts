import { DenseArena } from './dense-arena.js';
import type { Heap } from './heap.js';
import type { Address } from './kernels.js';
import { List, SumTable } from './layouts.generated.js';
import { readAddress, writeRecord, type Fields, type Layout } from './records.js';

/** Less than this is not worth an allocation of its own. */
const SMALL_BYTES = 2048;
/** An engine swaps in optimised code only between calls, so no call does more than this many items. */
const BATCH = 1024;
const MOST_GROWTH = 8;

/** Works on items from `begin` on, and returns how far it got: to `end`, unless it needs something first. */
export type Resumable = (begin: number, end: number) => number;

/** The memory of a set-up kernel: its records, and the lists of assembly/setup/list.ts, which grow on demand. */
export class Workspace {
  private readonly small: DenseArena;
  private readonly arenas: DenseArena[];
  private readonly large = new Set<Address>();
  private readonly lists: Address[] = [];

  constructor(readonly heap: Heap) {
    this.small = new DenseArena(heap);
    this.arenas = [this.small];
  }

  /** Runs `action` with a workspace that is released afterwards. */
  static during<T>(heap: Heap, action: (work: Workspace) => T): T {
    const work = new Workspace(heap);
    try {
      return action(work);
    } finally {
      for (const address of work.large) heap.free(address);
      for (const arena of work.arenas) arena.release();
    }
  }

  /** Has these arenas released with the workspace. */
  adopt(arenas: readonly DenseArena[]): void {
    this.arenas.push(...arenas);
  }

  /** Memory with any content, unless it is to be `zeroed`. */
  allocate(bytes: number, zeroed = false): Address {
    if (bytes <= SMALL_BYTES) return this.small.allocate(bytes || 1);
    const address = zeroed ? this.heap.allocate(bytes, true) : this.heap.reserve(bytes);
    this.large.add(address);
    return address;
  }

  copy(values: Int32Array | Float64Array): Address {
    const address = this.allocate(values.byteLength);
    if (values instanceof Int32Array) this.heap.i32.set(values, address / 4);
    else this.heap.f64.set(values, address / 8);
    return address;
  }

  /** A record with these 32-bit fields. The others are 0. */
  record<L extends Layout>(layout: L, fields: Fields<L>): Address {
    return writeRecord(this.heap, this.small.allocate(layout.BYTES), layout, fields);
  }

  list(capacity = 512): Address {
    const list = this.record(List, { start: this.allocate(capacity), capacity });
    this.lists.push(list);
    return list;
  }

  sumTable(): Address {
    return this.record(SumTable, { products: this.list(), sums: this.list(), slots: this.list() });
  }

  /** Adds `bytes` to a list, and returns their address. */
  append(list: Address, bytes: number): Address {
    const used = readAddress(this.heap, list + List.used);
    if (used + bytes > readAddress(this.heap, list + List.capacity)) this.move(list, 2 * (used + bytes));
    writeRecord(this.heap, list, List, { used: used + bytes });
    return readAddress(this.heap, list + List.start) + used;
  }

  /** The content of a finished list, as an allocation of just its size that the caller must free. */
  detach(list: Address): Address {
    const { heap } = this;
    const [start, used] = [List.start, List.used].map((field) => readAddress(heap, list + field));
    if (this.large.delete(start)) return heap.shorten(start, used);
    const copy = heap.reserve(used);
    heap.i32.copyWithin(copy / 4, start / 4, (start + used) / 4);
    return copy;
  }

  /** Takes a kernel through `count` items. Where it stops for anything but room in a list, `supply` must help it on. */
  run(count: number, kernel: Resumable, supply?: (item: number) => void): void {
    for (let done = 0; done < count;) {
      const end = Math.min(count, done + BATCH);
      done = kernel(done, end);
      if (done < end && !this.makeRoom(count / (done + 1))) supply!(done);
    }
  }

  /** Grows the list that is full, if any, towards `forecast` times its size. */
  private makeRoom(forecast: number): boolean {
    const { heap } = this;
    const list = this.lists.find((candidate) => readAddress(heap, candidate + List.wanted) > 0);
    if (list === undefined) return false;
    const used = readAddress(heap, list + List.used);
    // An early forecast is not trusted far. The last step is the largest, so that little is copied.
    const step = forecast > MOST_GROWTH ? Math.max(2, forecast / MOST_GROWTH) : forecast;
    const growth = 1.15 * Math.min(MOST_GROWTH, step);
    this.move(list, Math.ceil(growth * used) + readAddress(heap, list + List.wanted));
    return true;
  }

  private move(list: Address, capacity: number): void {
    const { heap } = this;
    const old = readAddress(heap, list + List.start);
    const start = this.allocate(capacity);
    heap.i32.copyWithin(start / 4, old / 4, (old + readAddress(heap, list + List.used)) / 4);
    if (this.large.delete(old)) heap.free(old);
    writeRecord(heap, list, List, { start, capacity, wanted: 0 });
  }
}
