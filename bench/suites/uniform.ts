import { DEGREES, DIMENSIONS, sizeName, standardSize } from '../cases.js';
import { measurePoisson, step59On } from '../measure/poisson.js';
import { boxCase } from '../workloads/box.js';
import { DEGREE, PER_UNKNOWN, WHOLE_SOLVE } from './columns.js';
import type { Case, Row, Suite } from './suite.js';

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
          (await measurePoisson(boxCase(size), settings, step59On(size))).map((row) => ({ ...size, ...row })),
      }),
    ),
};
