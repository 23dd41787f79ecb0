import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { flagsOf } from '../../src/cli/flags.js';
import { problemFileSchema } from '../../src/io/problem-schema.js';
import { COMMON_OPTIONS, POISSON_OPTIONS } from '../../src/options/tables.js';
import { checkOptions } from '../../src/validation/options.js';

const choices = Object.values(POISSON_OPTIONS).flatMap((option) =>
  'choices' in option ? option.choices : [],
);
const VALUES = [-1, 0, 0.5, 1, 2, 100, 101, true, null, 'nonsense', [], [2, 1], ...choices];

function coreAccepts(options: object): boolean {
  try {
    checkOptions(options, POISSON_OPTIONS);
    return true;
  } catch {
    return false;
  }
}

const typed = Object.entries(POISSON_OPTIONS).filter(
  ([, { kind }]) => kind !== 'data' && kind !== 'callback',
);

it.each(typed)('accepts the same values of %s in a file as in a call', (key) => {
  const inFile = (value: unknown) =>
    problemFileSchema().safeParse({
      mesh: { cells: [2, 2] },
      problem: { degree: 3 },
      solver: { [key]: value },
    }).success;
  const accepted = VALUES.filter((value) => coreAccepts({ [key]: value }));
  expect(accepted).not.toEqual([]);
  expect(VALUES.filter(inFile)).toEqual(accepted);
});

it('gives a flag to each option of the matrix solver that is a word or a number', () => {
  expect(flagsOf(COMMON_OPTIONS).map((flag) => flag.attributeName())).toEqual(
    Object.keys(COMMON_OPTIONS).filter((key) => !['onIteration', 'initialGuess'].includes(key)),
  );
});

it.each(Object.entries(COMMON_OPTIONS))(
  'has the keyword for %s in Python, with its choices',
  (key, option) => {
    const name = key.replace(/[A-Z]/g, '_$&').toLowerCase();
    const type = 'choices' in option ? `Literal["${option.choices.join('", "')}"]` : '';
    expect(readFileSync('python/ldg_multigrid/_arguments.py', 'utf8')).toContain(` ${name}: ${type}`);
  },
);
