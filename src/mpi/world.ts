// Collective operations that cannot hang. Each begins with the same small all-reduce, the roll call, which a rank that has
// failed or gone another way answers too. So all learn of that at once, and throw the same error.
import { deserialize, serialize } from 'node:v8';
import { InputError, TooLarge } from '../errors.js';
import type { Ranks } from '../runtime/ranks.js';
import type { Library, Message } from './library.js';
import { IndefiniteMatrix } from '../blocks/block-inverse.js';

/** The classes that survive the way to another rank, each before those that it extends. */
const CLASSES = [TooLarge, InputError, IndefiniteMatrix, RangeError, TypeError, Error];

interface Described extends Pick<Error, 'name' | 'message' | 'stack'> {
  readonly kind: number;
  readonly argument?: string;
}

/** What a rank says when a roll call has gone wrong. */
interface Testimony {
  readonly call: string;
  readonly error?: Described;
}

/** Small enough that the sum of its squares over a million ranks is exact. */
function checksum(text: string): number {
  let sum = 0;
  for (let at = 0; at < text.length; at++) sum = (31 * sum + text.charCodeAt(at)) % 65521;
  return sum;
}

function describe(thrown: unknown): Described {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  const { name, message, stack, argument } = error as InputError;
  return { name, message, stack, argument, kind: CLASSES.findIndex((kind) => error instanceof kind) };
}

function revive({ kind, argument, ...texts }: Described): Error {
  const error = Object.setPrototypeOf(new Error(), CLASSES[kind].prototype) as Error;
  return Object.assign(error, texts, argument !== undefined && { argument });
}

export const differenceIn = (argument: string, ranks: string): InputError =>
  new InputError(
    argument,
    `differs between ${ranks}. Every rank must give the same, so seed any random numbers`,
  );

/** A number that changes with almost any change to the values, or to every `step`th of them. */
export function fingerprint(values: ArrayLike<number>, step = 1): number {
  let sum = 0;
  for (let at = 0; at < values.length; at += step) sum += values[at] * (1 + (at & 1023) + (at >> 10) / 3);
  return sum;
}

export class World implements Ranks {
  readonly rank: number;
  readonly size: number;
  /** Since the start. */
  rollCalls = 0;
  /** The public call under way. */
  private call?: string;
  private checksum = 0;
  /** The last error that all ranks threw. */
  private agreed?: { error: unknown };
  /** The value, whether the rank has failed, and the checksum of what it is doing, with its square. */
  private readonly own = new Float64Array(4);
  private readonly total = new Float64Array(4);

  constructor(readonly library: Library) {
    ({ rank: this.rank, size: this.size } = library);
  }

  /** Whether a public call is under way. Any other must then come from one of its callbacks. */
  get isBusy(): boolean {
    return this.call !== undefined;
  }

  /** Things that all ranks must tell apart have a name: an index on some rank, times the number of ranks, plus that rank. */
  nameOf(index: number, rank = this.rank): number {
    return index * this.size + rank;
  }

  indexIn(name: number): number {
    return Math.floor(name / this.size);
  }

  rankIn(name: number): number {
    return (name - this.size * this.indexIn(name)) | 0;
  }

  isAgreed(error: unknown): boolean {
    return this.agreed !== undefined && this.agreed.error === error;
  }

  /** For a process that exits from within a callback, whose call will never return. */
  abandonCall(): void {
    this.call = undefined;
  }

  together<T>(call: string, action: () => T): T {
    if (this.isBusy)
      throw new InputError(
        call.replace(/\(.*/, ''),
        'needs all ranks, so it cannot be called from a callback',
      );
    [this.call, this.checksum, this.agreed] = [call, checksum(call), undefined];
    try {
      return this.attempt(action);
    } finally {
      this.call = undefined;
    }
  }

  attempt<T>(action: () => T): T {
    try {
      const result = action();
      this.rollCall(0);
      return result;
    } catch (error) {
      if (!this.isAgreed(error)) this.rollCall(0, 0, { error });
      throw error;
    }
  }

  sum(value: number): number {
    return this.rollCall(1, value);
  }

  any(flag: unknown): boolean {
    return this.rollCall(2, flag ? 1 : 0) > 0;
  }

  max(value: number): number {
    return this.gather(value).reduce((a, b) => Math.max(a, b));
  }

  gather<T>(value: T): T[] {
    const bytes = serialize(value);
    this.rollCall(3);
    return this.library.gather(bytes).map((part) => deserialize(part) as T);
  }

  /** Sends plain data to some ranks, and returns what was sent to this one, in the order of the senders. */
  trade<T>(outgoing: ReadonlyMap<number, T>): Map<number, T> {
    const lengths = new Int32Array(this.size);
    const sends: Message[] = [];
    outgoing.forEach((value, peer) => {
      if (peer === this.rank) return;
      const data = serialize(value);
      lengths[peer] = data.length;
      sends.push({ peer, data });
    });
    this.rollCall(4);
    const receives = Array.from(this.library.transpose(lengths), (length, peer) => ({
      peer,
      data: new Uint8Array(length),
    }));
    this.swap(
      sends,
      receives.filter(({ data }) => data.length > 0),
    );
    const incoming = new Map<number, T>();
    for (const { peer, data } of receives) {
      if (data.length > 0) incoming.set(peer, deserialize(data) as T);
      else if (peer === this.rank && outgoing.has(peer)) incoming.set(peer, outgoing.get(peer)!);
    }
    return incoming;
  }

  /** Refuses an argument of which the ranks have different summaries. */
  checkSame(argument: string, summary: unknown): void {
    const all = this.gather(JSON.stringify(summary));
    const other = all.findIndex((text) => text !== all[0]);
    if (other > 0) throw differenceIn(argument, `ranks 0 and ${other}`);
  }

  /** A roll call alone. */
  meet(): void {
    this.rollCall(5);
  }

  /** It has no roll call. So nothing that may throw can stand between it and the last one. */
  swap(sends: readonly Message[], receives: readonly Message[]): void {
    this.library.swap(sends, receives);
  }

  /** Returns the sum of the values. `operation` tells the kinds of collective apart. */
  private rollCall(operation: number, value = 0, failure?: { error: unknown }): number {
    const { own, total, size } = this;
    const check = this.checksum + operation;
    own[0] = value;
    own[1] = failure ? 1 : 0;
    own[2] = check;
    own[3] = check * check;
    this.rollCalls++;
    this.library.sum(own, total);
    if (total[1] === 0 && total[2] === size * check && total[3] === size * check * check) return total[0];
    this.agreed = { error: this.commonError(failure) };
    throw this.agreed.error;
  }

  /** That of the first rank that failed. A rank that has the same one keeps its own object. */
  private commonError(failure?: { error: unknown }): unknown {
    const own: Testimony = { call: this.call!, error: failure && describe(failure.error) };
    const all = this.library.gather(serialize(own)).map((part) => deserialize(part) as Testimony);
    const first = all.find(({ error }) => error)?.error;
    if (first) return failure && own.error!.message === first.message ? failure.error : revive(first);
    const other = all.findIndex(({ call }) => call !== all[0].call);
    const cause =
      other < 0
        ? `the ranks gave ${all[0].call} different arguments`
        : `rank 0 is at ${all[0].call}, but rank ${other} is at ${all[other].call}`;
    return new InputError('mpi', `${cause}. Every rank must make the same calls, with the same arguments`);
  }
}
