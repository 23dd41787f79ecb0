import { InputError } from '../../errors.js';
import { isList, reject } from '../../validation/checks.js';
import { byElement, consecutive, type Blocking } from './blocking.js';
import { MAX_BLOCK_SIZE, type Indices } from './sparse-input.js';

const ARGUMENT = 'system.elements';
/** Where a few large elements would make the vectors this many times longer, each unknown counts as an element. */
const MOST_PADDING = 16;

/** Elements are numbered as their first unknowns come. `blockSize`, if given, must agree with them. */
export function readElements(
  given: Indices,
  unknowns: number,
  blockSize: unknown,
  mustStayWhole: boolean,
): Blocking {
  if (!isList(given) || given.length !== unknowns)
    reject(ARGUMENT, `${unknowns} integers, one per unknown`, given);
  const numbers = new Map<unknown, number>();
  const [elementOf, counts] = [new Int32Array(unknowns), new Int32Array(unknowns)];
  // The usual labels are looked up in a table, which is far faster.
  const table = new Int32Array(unknowns + 1);
  let [count, size] = [0, 0];
  for (let unknown = 0; unknown < unknowns; unknown++) {
    const label = given[unknown];
    const index = typeof label === 'bigint' ? Number(label) : label;
    if (!Number.isInteger(index)) reject(`${ARGUMENT}[${unknown}]`, 'an integer', label);
    const number =
      index >= 0 && index <= unknowns
        ? (table[index] ||= ++count)
        : (numbers.get(label) ?? numbers.set(label, ++count).get(label)!);
    size = Math.max(size, ++counts[(elementOf[unknown] = number - 1)]);
    if (size > MAX_BLOCK_SIZE)
      throw new InputError(
        ARGUMENT,
        `gives element ${label} over ${MAX_BLOCK_SIZE} unknowns, which is the limit`,
      );
  }
  if ((blockSize ?? undefined) !== undefined && blockSize !== unknowns / count)
    reject('system.blockSize', 'the size of every element, or none beside `elements`', blockSize);
  if (count * size > MOST_PADDING * unknowns && !mustStayWhole) return consecutive(unknowns, 1);
  return byElement(elementOf, counts.slice(0, count), size);
}
