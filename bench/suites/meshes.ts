import { DIMENSIONS, standardSize, type Dimension } from '../cases.js';
import { measurePoisson, step59On } from '../measure/poisson.js';
import type { Settings } from '../settings.js';
import { shapeCase, SHAPES, solidCases } from '../workloads/shapes.js';
import type { PoissonCase } from '../workloads/workload.js';
import { PER_UNKNOWN, WHOLE_SOLVE } from './columns.js';
import type { Case, Suite } from './suite.js';

function caseOf(name: string, given: PoissonCase, settings: Settings): Case {
  const box = standardSize(given.mesh.cells.length as Dimension, 3, settings);
  return { name: `${name} ${box.dimension}D`, run: () => measurePoisson(given, settings, step59On(box)) };
}

export const meshSuite: Suite = {
  name: 'meshes',
  title: 'Other meshes, per unknown against step-59 on its uniform mesh at p = 3',
  columns: WHOLE_SOLVE,
  metric: PER_UNKNOWN,
  cases: (settings): Case[] => [
    ...SHAPES.flatMap((shape) =>
      DIMENSIONS.map((dimension) => caseOf(shape, shapeCase(shape, dimension, settings), settings)),
    ),
    ...Object.entries(solidCases(settings)).map(([name, given]) => caseOf(name, given, settings)),
  ],
};
