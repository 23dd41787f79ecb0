import { adaptiveSuite } from './adaptive.js';
import { coldStartSuite } from './cold-start.js';
import { matrixSizeSuite } from './matrix-sizes.js';
import { foreignSuite } from './foreign.js';
import { imageSuite } from './images.js';
import { kernelSuite } from './kernels.js';
import { memorySuite } from './memory.js';
import { meshSuite } from './meshes.js';
import { mpiSuite } from './mpi.js';
import { ownSuite } from './own.js';
import { scalingSuite } from './scaling.js';
import type { Suite } from './suite.js';
import { threadSuite } from './threads.js';
import { uniformSuite } from './uniform.js';
import { updateSuite } from './update.js';
import { varyingSuite } from './varying.js';

export const SUITES: Suite[] = [
  kernelSuite,
  uniformSuite,
  varyingSuite,
  meshSuite,
  adaptiveSuite,
  imageSuite,
  foreignSuite,
  matrixSizeSuite,
  updateSuite,
  threadSuite,
  mpiSuite,
  memorySuite,
  scalingSuite,
  coldStartSuite,
  ownSuite,
];
