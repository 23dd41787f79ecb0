import { applyKronecker, column, dot } from '../../dense/small-matrix.js';
import { Box } from '../../mesh/grid.js';
import type { CheckedField } from '../../validation/field.js';
import type { Domain } from '../../space/domain.js';
import type { Space } from '../../space/space.js';
import { shortfallOfGauss } from './cubature.js';
import { extentOf, Roughest, shortfallOfRule, TOP_MODE_WEIGHTS, type Survey } from './suspects.js';

/** The coefficients of a sum of the Legendre modes that have the highest degree along some axis. */
function topModes({ basis: { order, rotation, constant }, axes, constant: one }: Space): Float64Array {
  const factors = axes.map((axis) =>
    column(
      constant.map((value, j) => value + TOP_MODE_WEIGHTS[axis] * rotation.values[order - 1 + j * order]),
    ),
  );
  return applyKronecker(factors, Float64Array.of(1)).map((value, mode) => value - one[mode]);
}

/** ∫ |f − offset|, roughly. With `lessMean` the offset is the mean of f, and else 0. */
function sizeOf({ space, bases }: Domain, coefficients: Float64Array, lessMean: boolean): number {
  const { size, constant, elements } = space;
  const meanOn = (element: number): number =>
    bases.hasOwn(element)
      ? coefficients[element * size]
      : dot(constant, coefficients.subarray(element * size));
  const integral = (value: (element: number) => number): number => {
    let sum = 0;
    for (let element = 0; element < elements.count; element++)
      if (space.owns(element)) sum += bases.volume(element) * value(element);
    return space.ranks.sum(sum);
  };
  const offset = lessMean ? integral(meanOn) / integral(() => 1) : 0;
  return integral((element) => {
    const mean = meanOn(element);
    const part = coefficients.subarray(element * size, (element + 1) * size);
    // A narrow peak has a deviation of several times its mean. The last term keeps rounding from counting.
    const deviation = Math.sqrt(Math.abs(dot(part, part) - mean ** 2));
    return Math.max(Math.abs(mean - offset), deviation / 4) + 1e-8 * Math.abs(mean);
  });
}

/** The `most` roughest elements of a source, given its coefficients. These must not change while the survey is used. */
export function surveySource(
  domain: Domain,
  fields: readonly CheckedField[],
  coefficients: Float64Array,
  most: number,
  lessMean: boolean,
): Survey {
  const { space, bases } = domain;
  const { size, grid, elements, rules } = space;
  const onBoxes = topModes(space);
  // The modes of a cut element's own basis come in order of degree.
  const onOwn = onBoxes.map((_, mode) => (mode > grid.dimension ? Math.sin(1 + mode * mode) : 0));
  const roughest = new Roughest(most);
  const uniformVolume = space.isUniform ? bases.volume(0) : 0;
  for (let element = 0, at = 0; element < elements.count; element++) {
    const points = rules?.volumes.get(element);
    const probe = points ? onOwn : onBoxes;
    let sum = 0;
    for (let mode = 0; mode < size; mode++) sum += probe[mode] * coefficients[at++];
    const roughness = Math.abs(sum) * (uniformVolume || bases.volume(element));
    if (!roughest.admits(roughness) || !space.owns(element)) continue;
    const field = fields[space.phaseOf(element)];
    if (field.constant !== undefined) continue;
    const examine = points
      ? () => points.read((rule) => shortfallOfRule(grid, rule, points.sample(space.grid, field)))
      : () =>
          shortfallOfGauss(
            (x, y, z) => field.at(x, y, z),
            extentOf(grid, elements.box(element, new Box())),
            space.basis.order,
          );
    roughest.add({ element, argument: field.argument, roughness, examine });
  }
  return { suspects: roughest.sorted(), size: () => sizeOf(domain, coefficients, lessMean) };
}

/** On this share of enough elements, noise has at least this share of its energy in the top modes: at p = 1, and above. */
const NOISY_ELEMENTS = 0.4;
const TOP_SHARE = [0.2, 0.04];
const LEAST_ELEMENTS = 16;

/** Whether a source is as rough as noise throughout, as is one whose terms cancel to rounding. */
export function isNoise({ space, bases }: Domain, coefficients: Float64Array): boolean {
  const { size, basis, elements, axes } = space;
  const { order } = basis;
  const isTop = (mode: number): boolean =>
    axes.some((axis) => Math.floor(mode / order ** axis) % order === order - 1);
  const energies: { all: number; top: number }[] = [];
  for (
    let element = 0;
    element < elements.count;
    element += Math.ceil((elements.count * space.ranks.size) / 997)
  ) {
    if (bases.hasOwn(element) || !space.owns(element)) continue;
    const modes = applyKronecker(
      space.perAxis(basis.rotation),
      coefficients.subarray(element * size, (element + 1) * size),
    );
    const top = modes.filter((_, mode) => isTop(mode));
    energies.push({ all: dot(modes, modes), top: dot(top, top) });
  }
  // The far tail of a narrow peak is rough too, but has no weight.
  const sampled = space.ranks.gather(energies).flat();
  const least = 1e-4 * Math.max(...sampled.map(({ all }) => all));
  const present = sampled.filter(({ all }) => all > least);
  const noisy = present.filter(({ all, top }) => top > TOP_SHARE[order > 2 ? 1 : 0] * all).length;
  return noisy >= Math.max(LEAST_ELEMENTS, NOISY_ELEMENTS * Math.max(present.length, sampled.length / 3));
}
