import { maxAbs } from '../dense/small-matrix.js';
import { InputError } from '../errors.js';
import { forEachFace } from '../forms/faces.js';
import type { DgFunction } from '../space/dg-function.js';
import { shown } from '../validation/checks.js';
import { formatPoint, type CheckedField } from '../validation/field.js';
import { Quadrature } from './quadrature.js';
import type { Selection } from './region.js';

/** On a boundary, (nx, ny, nz) is the outward normal. Elsewhere it is 0. */
export type Integrand = (
  u: number,
  gradient: number[],
  x: number,
  y: number,
  z: number,
  nx: number,
  ny: number,
  nz: number,
) => number;

/** Beyond the solver's own Gauss points, at which the error is unusually small. */
const EXTRA_POINTS = 2;

/** `gradient` may be left empty for an integrand that does not read it. */
export function integrate(
  f: Integrand,
  u: DgFunction,
  gradient: readonly DgFunction[],
  { hasElement, hasSide }: Selection,
): number {
  const { space } = u;
  const rule = new Quadrature(space, space.basis.order + EXTRA_POINTS);
  let total = 0;
  const add = (): void => {
    const [values, ...slopes] = rule.valuesOf([u, ...gradient]);
    let sum = 0;
    rule.forEachPoint((q, x, y, z, nx, ny, nz) => {
      const value = f(
        values[q],
        slopes.map((slope) => slope[q]),
        x,
        y,
        z,
        nx,
        ny,
        nz,
      );
      if (!Number.isFinite(value)) {
        const place = formatPoint([x, y, z], space.axes.length);
        throw new InputError('integrand', `returned ${shown(value)} at ${place}; expected a finite number`);
      }
      sum += rule.weights[q] * value;
    });
    total += rule.measure * sum;
  };
  if (hasSide) {
    forEachFace(space, { tags: ['boundary'] }, (face) => {
      if (!hasSide(face.side) || !hasElement(face.inner)) return;
      rule.enterFace(face);
      add();
    });
    return space.ranks.sum(total);
  }
  for (let element = 0; element < space.elements.count; element++) {
    if (!hasElement(element)) continue;
    rule.enterElement(element);
    add();
  }
  return space.ranks.sum(total);
}

/** From one field per phase. */
export function l2Distance(u: DgFunction, fields: readonly CheckedField[]): number {
  const { space } = u;
  const rule = new Quadrature(space, space.basis.order + EXTRA_POINTS);
  let distance = 0;
  for (let element = 0; element < space.elements.count; element++) {
    if (!space.owns(element)) continue;
    const [errors] = rule.enterElement(element).valuesOf([u]);
    const field = fields[space.phaseOf(element)];
    rule.forEachPoint((q, x, y, z) => (errors[q] -= field.at(x, y, z)));
    // Relative to the largest, so that the squares neither underflow nor overflow.
    const unit = maxAbs(errors) || 1;
    distance = Math.hypot(distance, unit * Math.sqrt(rule.integral((q) => (errors[q] / unit) ** 2)));
  }
  return Math.hypot(...space.ranks.gather(distance));
}
