import { ADAPTIVE_BAND, UNIFORM_BAND, worstPublishedBand } from './bands.js';
import { FIGURE_EIGHT, INTERFACES } from './examples.js';
import type { Experiment } from './experiment.js';
import { PERIODIC, RING, UNIFORM } from './meshes.js';
import { penaltyStudy } from './penalty-study.js';
import { exampleTable, publishedTable } from './published-table.js';

export const EXPERIMENTS: Experiment[] = [
  publishedTable('S1', UNIFORM, UNIFORM_BAND),
  publishedTable('S2', UNIFORM, UNIFORM_BAND),
  publishedTable('S3', UNIFORM, UNIFORM_BAND),
  publishedTable('S4', UNIFORM, UNIFORM_BAND),
  publishedTable('S5', UNIFORM, UNIFORM_BAND),
  publishedTable('S6', UNIFORM, UNIFORM_BAND),
  publishedTable('S7', RING, ADAPTIVE_BAND),
  publishedTable('S8', RING, ADAPTIVE_BAND),
  exampleTable('S9', FIGURE_EIGHT, worstPublishedBand(0.21)),
  exampleTable('S10', INTERFACES, worstPublishedBand(0.35)),
  penaltyStudy({
    penalty: 'interior',
    title: 'Interior penalty: 2D periodic problem, p = 2',
    meshes: PERIODIC,
    isSlow: (tau) => tau >= 10,
  }),
  penaltyStudy({
    penalty: 'dirichlet',
    title: 'Dirichlet penalty: 2D Dirichlet problem, p = 2',
    meshes: UNIFORM,
    isSlow: (tau) => tau < 1,
  }),
];
