import { expect, it } from 'vitest';
import { scratchFolder } from '../io/scratch.js';
import { runCase } from './run-case.js';
import { TARGETS } from './targets.js';

const at = scratchFolder();
const CASES = 200;

it.each(Object.keys(TARGETS))('reads or refuses spoilt %s', async (reader) => {
  const outcomes = new Set();
  for (let number = 0; number < CASES; number++) {
    const outcome = await runCase(reader, number, at('input'));
    outcomes.add(typeof outcome === 'string' ? outcome : { number, ...outcome });
  }
  // Both must occur, or the inputs are spoilt too much or too little to test anything.
  expect(outcomes).toEqual(new Set(['read', 'refused']));
});
