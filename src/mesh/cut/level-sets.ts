// From the options `domain` and `interfaces` to the logic that gives each point its phase.
import { negative, not, VOID, type Choice, type Formula } from '../../geometry/formula.js';
import type { CheckedField } from '../../validation/field.js';
import type { Grid } from '../grid.js';

function formulaOf({ dimension, lower, spacing }: Grid, field: CheckedField): Formula {
  if (field.constant !== undefined) return field.constant < 0;
  const { 0: x0, 1: y0, 2: z0 } = lower;
  const { 0: dx, 1: dy, 2: dz } = spacing;
  const at = (x: number, y: number, z: number): number =>
    field.at(x0 + dx * x, y0 + dy * y, dimension === 3 ? z0 + dz * z : 0);
  return negative({ argument: field.argument, at });
}

export function choicesOf(grid: Grid, domain: CheckedField, interfaces: readonly CheckedField[]): Choice[] {
  return [
    { where: not(formulaOf(grid, domain)), phase: VOID },
    ...interfaces.map((field, phase) => ({ where: formulaOf(grid, field), phase })),
    { where: true, phase: interfaces.length },
  ];
}
