// The flags with which `effective` picks materials and a part from an image.
import { InvalidArgumentError } from 'commander';
import type { Image } from '../index.js';
import { FileError } from '../io/file-error.js';

export interface PhaseFlag {
  /** As it was typed. */
  text: string;
  range: [least: number, greatest: number];
  isRange: boolean;
  coefficient: number;
}

/** An image with more distinct values is taken for a grey-level scan. */
const MOST_LABELS = 101;
const LABELS_SHOWN = 12;

const numberIn = (text?: string): number => (text?.trim() ? Number(text) : NaN);

export function toPhase(text: string, earlier: PhaseFlag[] = []): PhaseFlag[] {
  const [labels, value, ...rest] = text.split('=');
  const ends = labels.split(/\.\.|:|(?<=\d)-/).map(numberIn);
  const [range, coefficient] = [[ends[0], ends.at(-1)!] as PhaseFlag['range'], numberIn(value)];
  if (
    rest.length > 0 ||
    ends.length > 2 ||
    !(range[0] <= range[1]) ||
    !(coefficient >= 0 && coefficient < Infinity)
  )
    throw new InvalidArgumentError(
      'Expected a label or a range, and a coefficient of at least 0, as in 170=0.2 or 0..90=1.',
    );
  const other = earlier.find(({ range: [least, greatest] }) => least <= range[1] && range[0] <= greatest);
  if (other) throw new InvalidArgumentError(`It overlaps ${other.text}; a range includes both its ends.`);
  return [...earlier, { text, range, isRange: ends.length > 1, coefficient }];
}

export function toSizes(text: string): number[] {
  const sizes = text.split(/[x,]/).map(numberIn);
  if (sizes.length <= 3 && sizes.every((size) => size > 0 && size < Infinity)) return sizes;
  throw new InvalidArgumentError('Expected a positive number, or one per axis as in 2x2x5.');
}

/** One number stands for all axes. */
export function perAxis(flag: string, sizes: readonly number[], { shape }: Image): number[] {
  if (sizes.length === 1 || sizes.length === shape.length)
    return shape.map((_, axis) => sizes[axis % sizes.length]);
  throw new FileError(flag, [
    { message: `has ${sizes.length} numbers, but the image is in ${shape.length}D` },
  ]);
}

/** The first voxels along each axis. */
export function cropped(image: Image, counts: readonly number[]): Image {
  const shape = perAxis('--crop', counts, image);
  if (shape.some((count, axis) => !Number.isInteger(count) || count > image.shape[axis]))
    throw new FileError('--crop', [
      { message: `expected whole numbers of voxels, up to the image's ${image.shape.join(' x ')}` },
    ]);
  const [[nx, ny, nz = 1], [width, height]] = [shape, image.shape];
  const values = new (image.values.constructor as Float64ArrayConstructor)(nx * ny * nz);
  for (let k = 0, at = 0; k < nz; k++)
    for (let j = 0; j < ny; j++)
      for (let i = 0; i < nx; i++) values[at++] = image.values[i + width * (j + height * k)];
  return { shape, values };
}

/** Refuses phases that cannot be what was meant, and returns a warning for each that is on no voxel. */
export function checkPhases(name: string, { values }: Image, phases: readonly PhaseFlag[]): string[] {
  const labels = new Set<number>();
  for (let voxel = 0; voxel < values.length && labels.size <= MOST_LABELS; voxel++)
    if (values[voxel] !== values[voxel - 1]) labels.add(values[voxel]);
  const refuse = (message: string): never => {
    throw new FileError(name, [{ message }]);
  };
  if (labels.size > MOST_LABELS) {
    if (!phases.some(({ isRange }) => isRange))
      refuse(
        `this is a grey-level scan, with over ${MOST_LABELS} distinct values; give each material a range, as in --phase 0..90=1`,
      );
    return [];
  }
  const sorted = [...labels].sort((a, b) => a - b);
  const has = `the image has the labels ${sorted.slice(0, LABELS_SHOWN).join(', ')}${sorted.length > LABELS_SHOWN ? ' and more' : ''}`;
  if (phases.length === 0) refuse(`${has}; say which conduct, as in --phase ${sorted[0]}=1`);
  const absent = phases.filter(
    ({ range }) => !sorted.some((label) => range[0] <= label && label <= range[1]),
  );
  if (absent.length === phases.length) refuse(`no voxel is in any phase; ${has}`);
  return absent.map(({ text }) => `--phase ${text} is on no voxel; ${has}.`);
}
