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

/** A link, with a buffer for each size of element. */
class Channel {
  private readonly runs: Int32Array;
  private readonly messages = new Map<number, Message & { data: Int32Array }>();

  constructor(private readonly link: Link) {
    this.runs = runsOf(link.elements);
  }

  message(words: number): Message & { data: Int32Array } {
    const { peer, elements } = this.link;
    if (!this.messages.has(words))
      this.messages.set(words, { peer, data: new Int32Array(words * elements.length) });
    return this.messages.get(words)!;
  }

  pack(values: Int32Array, words: number): Message & { data: Int32Array } {
    const [{ runs }, message] = [this, this.message(words)];
    for (let run = 0, at = 0; run < runs.length; at += words * runs[run + 1], run += 2)
      copyWords(values, words * runs[run], message.data, at, words * runs[run + 1]);
    return message;
  }

  unpack(data: Int32Array, values: Int32Array, words: number): void {
    const { runs } = this;
    for (let run = 0, at = 0; run < runs.length; at += words * runs[run + 1], run += 2)
      copyWords(data, at, values, words * runs[run], words * runs[run + 1]);
  }

  add({ buffer }: Int32Array, values: PerElement, size: number): void {
    const { runs } = this;
    const data = new (values.constructor as new (of: ArrayBufferLike) => PerElement)(buffer);
    for (let run = 0, at = 0; run < runs.length; run += 2)
      for (let to = size * runs[run], end = to + size * runs[run + 1]; to < end; to++)
        values[to] += data[at++];
  }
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
  private readonly remote: Record<'sends' | 'receives', Channel[]>;
  private readonly local?: Record<'send' | 'receive', Channel>;

  constructor(
    private readonly world: World,
    /** Elements of the source, and of the target. */
    readonly sends: readonly Link[],
    readonly receives: readonly Link[],
  ) {
    const channels = (links: readonly Link[], isLocal: boolean): Channel[] =>
      links.filter(({ peer }) => (peer === world.rank) === isLocal).map((link) => new Channel(link));
    this.remote = { sends: channels(sends, false), receives: channels(receives, false) };
    const [[send], [receive]] = [channels(sends, true), channels(receives, true)];
    this.local = send && { send, receive };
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
    const { local, remote } = this;
    const [from, to, words] = [wordsOf(source), wordsOf(target), (size * source.BYTES_PER_ELEMENT) / 4];
    this.world.swap(
      remote.sends.map((channel) => channel.pack(from, words)),
      remote.receives.map((channel) => channel.message(words)),
    );
    local?.receive.unpack(local.send.pack(from, words).data, to, words);
    for (const channel of remote.receives) channel.unpack(channel.message(words).data, to, words);
  }

  /** The transpose of `copy`: it adds the target's values to the source's. */
  addBack(source: PerElement, target: PerElement, size: number): void {
    const { local, remote } = this;
    const [from, words] = [wordsOf(target), (size * source.BYTES_PER_ELEMENT) / 4];
    this.world.swap(
      remote.receives.map((channel) => channel.pack(from, words)),
      remote.sends.map((channel) => channel.message(words)),
    );
    local?.send.add(local.receive.pack(from, words).data, source, size);
    for (const channel of remote.sends) channel.add(channel.message(words).data, source, size);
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
}
