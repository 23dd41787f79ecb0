// From the options `image` and `phases` to the phase of each voxel.
import { InputError } from '../errors.js';
import { VOID } from '../geometry/formula.js';
import { checkNumber, isList, numberName, reject } from '../validation/checks.js';
import type { Image } from '../validation/image.js';
import { MAX_PHASES } from './limits.js';

/** A label, or the least and the greatest of a range. */
export type PhaseLabels = number | readonly [number, number];

export interface Voxels {
  /** Per voxel, its phase or VOID. */
  readonly phase: Int8Array;
  readonly phases: number;
}

type Range = readonly [least: number, greatest: number];

function labelAt({ values }: Image, voxel: number): number {
  const label = values[voxel];
  return Number.isFinite(label) ? label : reject(`mesh.image.values[${voxel}]`, numberName('any'), label);
}

/** In ascending order. It stops at one more than the limit. */
function distinctLabels(image: Image): number[] {
  const found = new Set<number>();
  for (let voxel = 0, last = NaN; voxel < image.values.length && found.size <= MAX_PHASES; voxel++)
    if (image.values[voxel] !== last) found.add((last = labelAt(image, voxel)));
  return [...found].sort((a, b) => a - b);
}

function readRanges(phases: unknown): Range[] {
  if (!isList(phases) || phases.length === 0 || phases.length > MAX_PHASES)
    reject('mesh.phases', `a list of 1 to ${MAX_PHASES} labels or ranges`, phases);
  const ranges = Array.from(phases, (entry, phase): Range => {
    const argument = `mesh.phases[${phase}]`;
    if (!isList(entry)) return [checkNumber(argument, entry), entry as number];
    const [least, greatest] = [entry[0], entry[1]] as number[];
    if (
      entry.length !== 2 ||
      typeof least !== 'number' ||
      typeof greatest !== 'number' ||
      !(least <= greatest)
    )
      reject(argument, 'a label, or a range [least, greatest]', entry);
    return [least, greatest];
  });
  ranges.forEach(([least, greatest], phase) => {
    const first = ranges.findIndex((other) => other[0] <= greatest && least <= other[1]);
    if (first < phase)
      throw new InputError(
        `mesh.phases[${phase}]`,
        `overlaps phase ${first}; a range includes both its ends`,
      );
  });
  return ranges;
}

function eachLabel(image: Image): number[] {
  const labels = distinctLabels(image);
  if (labels.length <= MAX_PHASES) return labels;
  throw new InputError(
    'mesh.image',
    `has over ${MAX_PHASES} distinct values, as a grey-level scan does. Give \`phases\` a range of values for each material; or if the values are μ, give the image as the \`coefficient\``,
  );
}

export function readVoxels(image: Image, phases: unknown = eachLabel(image)): Voxels {
  const ranges = readRanges(phases);
  const phase = new Int8Array(image.values.length);
  for (let voxel = 0, last = NaN, found = VOID; voxel < phase.length; voxel++) {
    if (image.values[voxel] !== last) {
      last = labelAt(image, voxel);
      for (found = ranges.length - 1; found > VOID && (last < ranges[found][0] || last > ranges[found][1]);)
        found--;
    }
    phase[voxel] = found;
  }
  if (phase.some((found) => found !== VOID)) return { phase, phases: ranges.length };
  const labels = distinctLabels(image);
  const shown = `${labels.slice(0, 8).join(', ')}${labels.length > 8 ? ' and more' : ''}`;
  throw new InputError('mesh.phases', `no voxel is in any phase; the image has the values ${shown}`);
}
