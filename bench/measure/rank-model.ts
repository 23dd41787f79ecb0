// Predicts the time of a solve on more ranks than there are cores here, for a uniform 3D mesh. docs/mpi.md has the assumptions.
import type { RankResult } from './on-ranks.js';

export interface Network {
  /** Seconds for a message, with the calls at both ends. A collective takes one for each doubling of the ranks. */
  latency: number;
  /** Bytes per second, for each rank. */
  bandwidth: number;
}

/** What the busiest rank sends in one cycle, on one level. */
export interface LevelTraffic {
  elements: number;
  unknowns: number;
  ranks: number;
  messages: number;
  bytes: number;
}

/** As in src/mpi/levels/exchanging.ts. */
const LEAST_ELEMENTS = 256;
const GHOST_LAYERS = 2;

/** From the table that `describe` gives. */
export function trafficOf(levels: string): LevelTraffic[] {
  return Array.from(
    levels.matchAll(/^ *\d+ +(\d+) +\d+ +(\d+) .*?(?:; (\d+) ranks, (\d+) messages, (\d+) kB)?$/gm),
    ([, elements, unknowns, ranks = 1, messages = 0, kilobytes = 0]) => ({
      elements: Number(elements),
      unknowns: Number(unknowns),
      ranks: Number(ranks),
      messages: Number(messages),
      bytes: 1000 * Number(kilobytes),
    }),
  );
}

/** The sides of a box, of its six, that meet another rank's when a cube is halved among so many. */
const innerSides = (ranks: number): number => Math.min(6, Math.log2(ranks));

/** `alone` is a solve on one rank, which gives the work, and `shared` one on several, which gives the traffic. */
export function modelOf(
  alone: RankResult,
  shared: RankResult,
  network: Network,
): (cells: number, ranks: number) => number {
  const [own, traffic] = [alone, shared].map(({ levels }) => trafficOf(levels!));
  const { iterations, phases } = alone.report;
  const setUpPerCell = (alone.seconds - phases.iteration) / own[0].elements;
  const workPerCell = phases.iteration / iterations / own.reduce((sum, { elements }) => sum + elements, 0);
  /** Per side that a rank shares; bytes also per face of a cell on that side. Levels past the measured ones are like the last. */
  const perSide = traffic
    .filter(({ ranks }) => ranks > 1)
    .map(({ elements, ranks, messages, bytes }) => ({
      messages: messages / innerSides(ranks),
      bytes: bytes / innerSides(ranks) / (elements / ranks) ** (2 / 3),
    }));

  return (cells, ranks) => {
    const widened = (count: number, active: number, layers: number): number =>
      (count / active) * (1 + (layers * innerSides(active)) / 3 / Math.cbrt(count / active)) ** 3;
    let cycle = 0;
    for (let count = cells, level = 0; count >= 1; count /= 8, level++) {
      const active = Math.min(ranks, 2 ** Math.max(0, Math.floor(Math.log2(count / LEAST_ELEMENTS))));
      const { messages, bytes } = perSide[level] ?? perSide.at(-1);
      const ofSide = messages * network.latency + (bytes * (count / active) ** (2 / 3)) / network.bandwidth;
      // The rows on a border are swept while others wait, which costs about as much as one more layer.
      cycle += workPerCell * widened(count, active, 1) + innerSides(active) * ofSide;
    }
    const collectives = shared.collectives * Math.log2(ranks) * network.latency;
    const steps = ranks > 1 ? shared.report.iterations : iterations;
    return setUpPerCell * widened(cells, ranks, GHOST_LAYERS) + steps * cycle + collectives;
  };
}
