// Which rank sends which elements' values to which. Every exchange, within a level or between two, follows one of these.
import { withRoom } from '../collections/growing.js';
import type { PerElement } from '../mesh/share.js';
import { Channel } from './channel.js';
import { mapped, NOBODY, runEnd, writeRange } from './indices.js';
import type { Message } from './library.js';
import type { World } from './world.js';

/** The elements that go to a rank, or come from it, in an order that both know. */
export interface Link {
  readonly peer: number;
  readonly elements: Int32Array;
}

/** A longer message goes in several rounds, so that its copies take little memory and stay in the cache. */
const MOST_WORDS = 2 ** 16;

interface Round {
  readonly senders: Channel[];
  readonly receivers: Channel[];
}

const wordsOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Int32Array =>
  new Int32Array(buffer, byteOffset, byteLength / 4);

/** One round ends before the next begins, so all take their messages from this. */
let room = new Int32Array(0);

/** The indices of `ranks`, grouped by their entries, and without those of NOBODY and of the rank that is `leftOut`. */
export function linksOf(ranks: Int32Array, leftOut = NOBODY): Link[] {
  const forEachRun = (visit: (peer: number, first: number, end: number) => void): void => {
    for (let first = 0, end; first < ranks.length; first = end) {
      end = runEnd(ranks, first, 0);
      if (ranks[first] !== NOBODY && ranks[first] !== leftOut) visit(ranks[first], first, end);
    }
  };
  const counts: number[] = [];
  forEachRun((peer, first, end) => (counts[peer] = (counts[peer] ?? 0) + end - first));
  const [groups, written] = [counts.map((length) => new Int32Array(length)), counts.map(() => 0)];
  forEachRun((peer, first, end) => {
    writeRange(groups[peer], written[peer], first, end);
    written[peer] += end - first;
  });
  return groups.flatMap((elements, peer) => ({ peer, elements }));
}

/** From the elements of a source to those of a target. A rank may be its own peer. */
export class Route {
  /** By the words of an element. */
  private readonly rounds = new Map<number, Round[]>();

  constructor(
    private readonly world: World,
    /** Elements of the source, and of the target. */
    readonly sends: readonly Link[],
    readonly receives: readonly Link[],
  ) {}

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
    const [from, to] = [wordsOf(source), wordsOf(target)];
    for (const { senders, receivers } of this.roundsFor((size * source.BYTES_PER_ELEMENT) / 4))
      this.exchange(from, senders, receivers).forEach((data, at) => receivers[at].unpack(data, to));
  }

  /** The transpose of `copy`: it adds the target's values to the source's. */
  addBack(source: PerElement, target: PerElement, size: number): void {
    const from = wordsOf(target);
    for (const { senders, receivers } of this.roundsFor((size * source.BYTES_PER_ELEMENT) / 4))
      this.exchange(from, receivers, senders).forEach((data, at) => senders[at].add(data, source));
  }

  /** The bytes of each message that `copy` sends. */
  messageSizes(elementBytes: number): number[] {
    return this.roundsFor(elementBytes / 4).flatMap(({ senders }) => senders.map(({ length }) => 4 * length));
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

  /** Both ends of a link cut it alike, so they need not agree on the number of rounds. */
  private roundsFor(words: number): Round[] {
    const known = this.rounds.get(words);
    if (known) return known;
    const [rounds, most] = [[] as Round[], Math.ceil(MOST_WORDS / words)];
    const cut = (links: readonly Link[], end: keyof Round): void => {
      for (const { peer, elements } of links) {
        for (let first = 0; first < elements.length; first += most) {
          const round = (rounds[first / most] ??= { senders: [], receivers: [] });
          round[end].push(new Channel(peer, elements.subarray(first, first + most), words));
        }
      }
    };
    cut(this.sends, 'senders');
    cut(this.receives, 'receivers');
    this.rounds.set(words, rounds);
    return rounds;
  }

  /** What has arrived on each incoming channel. It lasts until the next round. */
  private exchange(values: Int32Array, outgoing: Channel[], incoming: Channel[]): Int32Array[] {
    const { world } = this;
    const isRemote = ({ peer }: Message): boolean => peer !== world.rank;
    const channels = [...outgoing, ...incoming];
    room = withRoom(
      room,
      channels.reduce((sum, { length }) => sum + length, 0),
    );
    let end = 0;
    const messages = channels.map(({ peer, length }) => ({
      peer,
      data: room.subarray(end, (end += length)),
    }));
    const [sent, received] = [messages.slice(0, outgoing.length), messages.slice(outgoing.length)];
    outgoing.forEach((channel, at) => channel.pack(values, sent[at].data));
    world.swap(sent.filter(isRemote), received.filter(isRemote));
    return received.map(
      (message) => (isRemote(message) ? message : sent.find((own) => !isRemote(own))!).data,
    );
  }
}
