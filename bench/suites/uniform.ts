import { DIMENSIONS, sizeName, standardSize } from '../cases.js';
import { measurePoisson } from '../measure/poisson.js';
import { boxCase } from '../workloads/box.js';
import { DEGREE, PER_UNKNOWN, WHOLE_SOLVE } from './columns.js';
import type { Case, Row, Suite } from './suite.js';

const DEGREES = [1, 2, 3, 4, 5, 6, 7, 8];

export const uniformSuite: Suite = {
  name: 'uniform',
  title: "Set-up plus solve of step-59's problem, on one thread",
  columns: WHOLE_SOLVE,
  metric: PER_UNKNOWN,
  abscissa: DEGREE,
  cases: (settings): Case[] =>
    DIMENSIONS.flatMap((dimension) => DEGREES.map((degree) => standardSize(dimension, degree, settings))).map(
      (size) => ({
        name: sizeName(size),
        run: async (): Promise<Row[]> =>
          (await measurePoisson(boxCase(size), settings, size)).map((row) => ({ ...size, ...row })),
      }),
    ),
};
