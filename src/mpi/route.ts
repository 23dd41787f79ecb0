// Which rank sends which elements' values to which. Every exchange, within a level or between two, follows one of these.
import type { PerElement } from '../mesh/share.js';
import type { Message } from './library.js';
import type { World } from './world.js';

export const NOBODY = -1;

/** The elements that go to a rank, or come from it, in an order that both know. */
export interface Link {
  readonly peer: number;
  readonly elements: Int32Array;
}

/** Fewer numbers than this are quicker to copy one by one. */
const SHORT = 48;

/** Each run of consecutive elements, as its first and its length. */
function runsOf(elements: Int32Array): Int32Array {
  const runs: number[] = [];
  for (let at = 0; at < elements.length; at++) {
    if (at > 0 && elements[at] === elements[at - 1] + 1) runs[runs.length - 1]++;
    else runs.push(elements[at], 1);
  }
  return Int32Array.from(runs);
}

const wordsOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Int32Array =>
  new Int32Array(buffer, byteOffset, byteLength / 4);

function copyWords(from: Int32Array, start: number, to: Int32Array, target: number, length: number): void {
  if (length >= SHORT) to.set(from.subarray(start, start + length), target);
  else for (let at = 0; at < length; at++) to[target + at] = from[start + at];
}

/** A link whose elements are copied a run at a time. */
class Channel {
  private readonly runs: Int32Array;

  constructor(readonly link: Link) {
    this.runs = runsOf(link.elements);
  }

  pack(values: Int32Array, data: Int32Array, words: number): void {
    const { runs } = this;
    for (let run = 0, at = 0; run < runs.length; at += words * runs[run + 1], run += 2)
      copyWords(values, words * runs[run], data, at, words * runs[run + 1]);
  }

  unpack(data: Int32Array, values: Int32Array, words: number): void {
    const { runs } = this;
    for (let run = 0, at = 0; run < runs.length; at += words * runs[run + 1], run += 2)
      copyWords(data, at, values, words * runs[run], words * runs[run + 1]);
  }

  add({ buffer, byteOffset }: Int32Array, values: PerElement, size: number): void {
    const { runs } = this;
    const Numbers = values.constructor as new (of: ArrayBufferLike, at: number, length: number) => PerElement;
    const data = new Numbers(buffer, byteOffset, size * this.link.elements.length);
    for (let run = 0, at = 0; run < runs.length; run += 2)
      for (let to = size * runs[run], end = to + size * runs[run + 1]; to < end; to++)
        values[to] += data[at++];
  }
}

/** One exchange ends before the next begins, so all take their messages from this. */
let buffer = new Int32Array(0);

function roomFor(words: number): Int32Array {
  return words <= buffer.length ? buffer : (buffer = new Int32Array(words));
}

/** The numbers from 0 to `count`, grouped by their rank, and without those of NOBODY. */
export function linksOf(count: number, rankOf: (index: number) => number): Link[] {
  const [ranks, counts] = [new Int32Array(count), [] as number[]];
  for (let index = 0; index < count; index++) {
    const peer = (ranks[index] = rankOf(index));
    if (peer !== NOBODY) counts[peer] = (counts[peer] ?? 0) + 1;
  }
  const groups = counts.map((length) => new Int32Array(length));
  for (let index = count - 1; index >= 0; index--)
    if (ranks[index] !== NOBODY) groups[ranks[index]][--counts[ranks[index]]] = index;
  return groups.flatMap((elements, peer) => ({ peer, elements }));
}

/** The `map` of typed arrays is several times slower than this loop. */
export function mapped<T extends Int32Array | Float64Array>(
  given: ArrayLike<number>,
  target: T,
  map: (value: number) => number,
): T {
  for (let at = 0; at < given.length; at++) target[at] = map(given[at]);
  return target;
}

/** From the elements of a source to those of a target. A rank may be its own peer. */
export class Route {
  private readonly senders: Channel[];
  private readonly receivers: Channel[];

  constructor(
    private readonly world: World,
    /** Elements of the source, and of the target. */
    readonly sends: readonly Link[],
    readonly receives: readonly Link[],
  ) {
    [this.senders, this.receivers] = [sends, receives].map((links) => links.map((link) => new Channel(link)));
  }

  /** The route by which each element of the target is fetched from a rank, which finds it by its key. */
  static asking(
    world: World,
    receives: readonly Link[],
    keyOf: (element: number) => number,
    elementWith: (key: number) => number = (key) => key,
  ): Route {
    const asked = world.trade(
      new Map(
        receives.map(({ peer, elements }) => [
          peer,
          mapped(elements, new Float64Array(elements.length), keyOf),
        ]),
      ),
    );
    const sends = Array.from(asked, ([peer, keys]) => ({
      peer,
      elements: mapped(keys, new Int32Array(keys.length), elementWith),
    }));
    return new Route(world, sends, receives);
  }

  /** Only for the elements that are `kept`, on which both ends must agree. */
  filtered(kept: (element: number) => boolean): Route {
    const [sends, receives] = [this.sends, this.receives].map((links) =>
      links
        .map(({ peer, elements }) => ({ peer, elements: elements.filter(kept) }))
        .filter(({ elements }) => elements.length > 0),
    );
    return new Route(this.world, sends, receives);
  }

  /** Each element has `size` numbers. Source and target may be one array. */
  copy(source: PerElement, target: PerElement, size: number): void {
    const { senders, receivers } = this;
    const [to, words] = [wordsOf(target), (size * source.BYTES_PER_ELEMENT) / 4];
    const arrived = this.exchange(wordsOf(source), words, senders, receivers);
    arrived.forEach((data, at) => receivers[at].unpack(data, to, words));
  }

  /** The transpose of `copy`: it adds the target's values to the source's. */
  addBack(source: PerElement, target: PerElement, size: number): void {
    const { senders, receivers } = this;
    const arrived = this.exchange(wordsOf(target), (size * source.BYTES_PER_ELEMENT) / 4, receivers, senders);
    arrived.forEach((data, at) => senders[at].add(data, source, size));
  }

  /** Takes plain data about elements of the target to those of the source. */
  carryBack<T extends { readonly element: number }>(items: readonly T[]): T[] {
    const byElement = new Map<number, T[]>();
    for (const item of items) byElement.set(item.element, [...(byElement.get(item.element) ?? []), item]);
    const outgoing = new Map<number, T[]>();
    for (const { peer, elements } of items.length > 0 ? this.receives : []) {
      const found: T[] = [];
      elements.forEach((element, at) =>
        byElement.get(element)?.forEach((item) => found.push({ ...item, element: at })),
      );
      if (found.length > 0) outgoing.set(peer, found);
    }
    const incoming = this.world.trade(outgoing);
    return this.sends.flatMap(({ peer, elements }) =>
      (incoming.get(peer) ?? []).map((item) => ({ ...item, element: elements[item.element] })),
    );
  }

  /** What has arrived on each incoming channel. It lasts until the next exchange. */
  private exchange(
    values: Int32Array,
    words: number,
    outgoing: Channel[],
    incoming: Channel[],
  ): Int32Array[] {
    const { world } = this;
    const isRemote = ({ peer }: Link | Message): boolean => peer !== world.rank;
    const links = [...outgoing, ...incoming].map(({ link }) => link);
    const room = roomFor(links.reduce((sum, { elements }) => sum + words * elements.length, 0));
    let end = 0;
    const messages = links.map(({ peer, elements }) => ({
      peer,
      data: room.subarray(end, (end += words * elements.length)),
    }));
    const [sent, received] = [messages.slice(0, outgoing.length), messages.slice(outgoing.length)];
    outgoing.forEach((channel, at) => channel.pack(values, sent[at].data, words));
    world.swap(sent.filter(isRemote), received.filter(isRemote));
    return received.map(
      (message) => (isRemote(message) ? message : sent.find((own) => !isRemote(own))!).data,
    );
  }
}
