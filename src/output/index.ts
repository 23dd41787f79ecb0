// The entry `ldg-multigrid/output`. It returns bytes and text, so it also runs in browsers.
export { toPng } from './picture/png.js';
export { sample, type Samples } from './sample.js';
export type { SampleOptions } from './sample-grid.js';
export { toVtu } from './vtu.js';
