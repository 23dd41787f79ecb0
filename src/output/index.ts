// The entry `ldg-multigrid/output`. It returns bytes and text, so it also runs in browsers.
export { toVtu } from './vtu.js';
