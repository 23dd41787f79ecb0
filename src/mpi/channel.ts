// One message of an exchange: how it is copied out of a vector, and into one.
import type { PerElement } from '../mesh/share.js';
import { runEnd } from './indices.js';

/** Fewer numbers than this are quicker to copy one by one. */
const SHORT = 48;

function copyWords(from: Int32Array, start: number, to: Int32Array, target: number, length: number): void {
  if (length >= SHORT) to.set(from.subarray(start, start + length), target);
  else for (let at = 0; at < length; at++) to[target + at] = from[start + at];
}

export class Channel {
  /** Of the message, in words. */
  readonly length: number;
  /** Each run of consecutive elements, as its first word and its number of words. */
  private readonly runs: Int32Array;

  /** Each element has so many `words` of four bytes. */
  constructor(
    readonly peer: number,
    elements: Int32Array,
    words: number,
  ) {
    const runs: number[] = [];
    for (let first = 0, end; first < elements.length; first = end) {
      end = runEnd(elements, first, 1);
      runs.push(words * elements[first], words * (end - first));
    }
    this.runs = Int32Array.from(runs);
    this.length = words * elements.length;
  }

  pack(values: Int32Array, data: Int32Array): void {
    const { runs } = this;
    for (let run = 0, at = 0; run < runs.length; at += runs[run + 1], run += 2)
      copyWords(values, runs[run], data, at, runs[run + 1]);
  }

  unpack(data: Int32Array, values: Int32Array): void {
    const { runs } = this;
    for (let run = 0, at = 0; run < runs.length; at += runs[run + 1], run += 2)
      copyWords(data, at, values, runs[run], runs[run + 1]);
  }

  add({ buffer, byteOffset, byteLength }: Int32Array, values: PerElement): void {
    const { runs } = this;
    const Numbers = values.constructor as new (of: ArrayBufferLike, at: number, length: number) => PerElement;
    const data = new Numbers(buffer, byteOffset, byteLength / values.BYTES_PER_ELEMENT);
    const shift = values.BYTES_PER_ELEMENT >> 3;
    for (let run = 0, at = 0; run < runs.length; run += 2)
      for (let to = runs[run] >> shift, end = to + (runs[run + 1] >> shift); to < end; to++)
        values[to] += data[at++];
  }
}
