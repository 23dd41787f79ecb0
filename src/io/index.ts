// The entry `ldg-multigrid/io`. It needs Node, which the core does not.
export { readColumns, readMatrix, readVector } from './arrays/read.js';
export { writeColumns, writeMatrix, writeVector } from './arrays/write.js';
export { FileError, type Mistake } from './file-error.js';
export { readImage } from './images/read.js';
export type { StoredImage, VoxelArray } from './images/voxels.js';
export { parseProblemFile, type ProblemFile } from './problem-file.js';
export { readProblemFile } from './read-problem-file.js';
export { writeSolution } from './write-solution.js';
