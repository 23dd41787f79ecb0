import { withRoom } from './growing.js';

const TRIAL = 3000;
const real = new Float64Array(1);
const realWords = new Int32Array(real.buffer);

/** Numbers distinct sequences of values 0, 1, 2, … in order of first appearance. Push a sequence, then `intern`. */
export class SignatureTable {
  count = 0;
  private words = new Int32Array(64);
  private end = 0;
  private lookups = 0;
  private starts = new Int32Array(16);
  private hashes = new Int32Array(16);
  /** Open addressing; holds number + 1. */
  private slots = new Int32Array(32);

  /** Whether so few sequences have recurred that looking for them costs more than it saves. */
  get isFutile(): boolean {
    return this.count > TRIAL && 20 * this.count > 19 * this.lookups;
  }

  push(word: number): void {
    if (this.end === this.words.length) this.words = withRoom(this.words, this.end + 1);
    this.words[this.end++] = word;
  }

  pushReal(value: number): void {
    real[0] = value;
    if (this.end + 2 > this.words.length) this.words = withRoom(this.words, this.end + 2);
    this.words[this.end++] = realWords[0];
    this.words[this.end++] = realWords[1];
  }

  /** The number of the sequence just pushed. */
  intern(): number {
    const { words, slots, starts, end } = this;
    this.lookups++;
    const start = starts[this.count];
    let hash = 0;
    for (let at = start; at < end; at++) {
      hash = Math.imul(hash ^ words[at], 0x9e3779b1);
      hash = (hash ^ (hash >>> 15)) + 1;
    }
    let slot = (hash |= 0) & (slots.length - 1);
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const known = slots[slot] - 1;
      if (this.hashes[known] !== hash || starts[known + 1] - starts[known] !== end - start) continue;
      let at = start;
      for (let other = starts[known]; at < end && words[at] === words[other]; other++) at++;
      if (at === end) {
        this.end = start;
        return known;
      }
    }
    return this.append(slot, hash);
  }

  private append(slot: number, hash: number): number {
    this.hashes = withRoom(this.hashes, this.count + 1);
    this.starts = withRoom(this.starts, this.count + 2);
    this.hashes[this.count] = hash;
    this.slots[slot] = ++this.count;
    this.starts[this.count] = this.end;
    if (2 * this.count > this.slots.length) {
      const slots = (this.slots = new Int32Array(4 * this.slots.length));
      for (let known = 0; known < this.count; known++) {
        let free = this.hashes[known] & (slots.length - 1);
        while (slots[free] !== 0) free = (free + 1) & (slots.length - 1);
        slots[free] = known + 1;
      }
    }
    return this.count - 1;
  }
}
