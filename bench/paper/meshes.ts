import type { MeshFamily } from './experiment.js';

const RING_RADIUS = 0.3;

export const UNIFORM: MeshFamily = {
  name: 'uniform',
  options: (dimension, n) => ({ cells: new Array<number>(dimension).fill(n) }),
  elements: (dimension, n) => n ** dimension,
  secondsPerUnknownIteration: 1e-7,
};

export const PERIODIC: MeshFamily = {
  ...UNIFORM,
  name: 'periodic',
  options: (dimension, n) => ({
    ...UNIFORM.options(dimension, n),
    periodic: new Array<boolean>(dimension).fill(true),
  }),
};

/** Refined towards a circle or sphere. The paper does not specify its own adaptive meshes. */
export const RING: MeshFamily = {
  name: 'adaptive',
  options: (dimension, n) => ({
    ...UNIFORM.options(dimension, 1),
    size: (x, y, z) => {
      const r = Math.hypot(x - 0.5, y - 0.5, dimension === 3 ? z - 0.5 : 0);
      return Math.min(1 / 4, Math.max(1 / n, Math.abs(r - RING_RADIUS)));
    },
  }),
  elements: (dimension, n) => (dimension === 2 ? 12 * n : 6 * n ** 2),
  secondsPerUnknownIteration: 7e-7,
};
