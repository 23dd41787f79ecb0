import { DIMENSIONS, standardSize } from '../cases.js';
import { measurePoisson, step59On } from '../measure/poisson.js';
import { shapeCase, SHAPES } from '../workloads/shapes.js';
import { PER_UNKNOWN, WHOLE_SOLVE } from './columns.js';
import type { Case, Suite } from './suite.js';

export const meshSuite: Suite = {
  name: 'meshes',
  title: 'Other meshes at p = 3, per unknown against step-59 on its uniform mesh',
  columns: WHOLE_SOLVE,
  metric: PER_UNKNOWN,
  cases: (settings): Case[] =>
    SHAPES.flatMap((shape) =>
      DIMENSIONS.map((dimension) => ({
        name: `${shape} ${dimension}D`,
        run: () =>
          measurePoisson(
            shapeCase(shape, dimension, settings),
            settings,
            step59On(standardSize(dimension, 3, settings)),
          ),
      })),
    ),
};
