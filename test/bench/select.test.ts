import { expect, test } from 'vitest';
import { fullName, select } from '../../bench/select.js';

const suitesOf = (...words) => [...new Set(select(words, {}).map(({ suite }) => suite.name))];

test("a suite's name in the first word selects that suite alone", () => {
  expect(suitesOf('uniform')).toEqual(['uniform']);
  expect(suitesOf('varying,adaptive', '3D,ball')).toEqual(['varying', 'adaptive']);
});

test('other words match any part of a name', () => {
  expect(select(['mpi', 'large', 'uniform'], {}).map(fullName)).toEqual(['mpi large uniform']);
  expect(suitesOf('ball')).toEqual(['meshes', 'adaptive', 'mpi']);
});
