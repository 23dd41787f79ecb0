// Rough media. The two real ones are not part of this repository, and are left out where their files are absent.
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Image, MeshOptions, Problem } from '../../src/index.js';

const DATA = new URL('../../../shared/data/materials/', import.meta.url);
const found = (name: string): string | undefined =>
  existsSync(new URL(name, DATA)) ? fileURLToPath(new URL(name, DATA)) : undefined;

/** TauFactor's segmented battery electrode, of 256³ voxels. Label 0 is pore. */
export const ELECTRODE: string | undefined = found('electrode.tiff');
export const SPE10: string | undefined = found('spe10-model1.inc');

/** The permeability of SPE10 model 1, in mD, for a box of 2500 × 50 ft. */
export function spe10(): Image {
  const [, numbers] = /PERMX([^/]*)/.exec(readFileSync(SPE10!, 'utf8').replace(/--.*/g, ''))!;
  return { shape: [100, 20], values: numbers.trim().split(/\s+/).map(Number) };
}

export function imageOf(
  shape: readonly number[],
  valueAt: (i: number, j: number, k: number) => number,
): Image {
  const [nx, ny, nz = 1] = shape;
  const values = new Float64Array(nx * ny * nz);
  for (let k = 0, at = 0; k < nz; k++)
    for (let j = 0; j < ny; j++) for (let i = 0; i < nx; i++) values[at++] = valueAt(i, j, k);
  return { shape, values };
}

export const corner = ({ shape: [nx, ny], values }: Image, side: number): Image =>
  imageOf([side, side, side], (i, j, k) => values[i + nx * (j + ny * k)]);

/** Each voxel is a function of its own uniform random number. */
export function randomImage(
  shape: readonly number[],
  valueOf: (uniform: number) => number,
  seed: number = 1,
): Image {
  let state = 48271 * seed;
  return imageOf(shape, () => valueOf((state = (48271 * state) % (2 ** 31 - 1)) / 2 ** 31));
}

export interface Medium {
  mesh: MeshOptions;
  coefficient: Problem['coefficient'];
}

/** The share of sites from which they percolate, by dimension. */
const THRESHOLD = [0, 0, 0.593, 0.312];

const twoPhases = (shape: number[], share: number, ratio: number): Medium => ({
  mesh: { image: randomImage(shape, (uniform) => Number(uniform < share)), phases: [0, 1] },
  coefficient: [1, ratio],
});

export const RANDOM_MEDIA: Record<string, (shape: number[]) => Medium> = {
  'islands 1e8': (shape) => twoPhases(shape, 0.2, 1e8),
  'half 1e8': (shape) => twoPhases(shape, 0.5, 1e8),
  'threshold 1e8': (shape) => twoPhases(shape, THRESHOLD[shape.length], 1e8),
  'threshold 1e3': (shape) => twoPhases(shape, THRESHOLD[shape.length], 1e3),
  'threshold pores': (shape) => ({
    mesh: {
      image: randomImage(shape, (uniform) => Number(uniform < THRESHOLD[shape.length] + 0.02)),
      phases: [1],
    },
    coefficient: 1,
  }),
  'four decades': (shape) => ({
    mesh: { cells: shape },
    coefficient: randomImage(shape, (uniform) => 10 ** (4 * uniform)),
  }),
};
