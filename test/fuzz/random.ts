/** A small seeded generator, so that a case can be repeated from its number alone. */
export class Random {
  constructor(private state: number) {}

  /** A whole number from 0 to `limit` − 1. */
  below(limit: number) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    // Neighbouring seeds give neighbouring states, which this scatters.
    let bits = Math.imul(this.state ^ (this.state >>> 15), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return Math.floor(((bits >>> 0) / 2 ** 32) * limit);
  }

  pick<Item>(items: readonly Item[]) {
    return items[this.below(items.length)];
  }

  oneIn(count: number) {
    return this.below(count) === 0;
  }
}
