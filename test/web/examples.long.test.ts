import { expect, it } from 'vitest';
import { EXAMPLES } from '../../web/model/examples.js';
import { solveText } from '../../web/worker/solve.js';

it.each(EXAMPLES)('the playground solves $title within its limits', ({ file }) => {
  const { result } = solveText(file, () => {});
  expect(result.failure).toBeUndefined();
  expect(result.report.warnings).toEqual([]);
  expect(Object.keys(result.results).length + Number(result.l2Error < 1e-6)).toBeGreaterThan(0);
});
