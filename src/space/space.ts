import type { Basis } from '../basis/basis.js';
import { gaussRule } from '../basis/legendre.js';
import { squareShape, type Shape } from '../blocks/shape.js';
import { applyKronecker, column, type SmallMatrix } from '../dense/small-matrix.js';
import { CutElements } from '../mesh/cut/cut-elements.js';
import type { CutRules } from '../mesh/cut/rules.js';
import type { Elements } from '../mesh/elements.js';
import { axesOf, Box, type Grid } from '../mesh/grid.js';
import { Tree } from '../mesh/tree.js';
import type { CheckedField } from '../validation/field.js';
import type { Share } from '../mesh/share.js';
import { ALONE, type Ranks } from '../runtime/ranks.js';

function byTotalDegree(order: number, axes: readonly number[], most: number): number[] {
  const degree = (mode: number): number =>
    axes.reduce((sum, axis) => sum + (Math.floor(mode / order ** axis) % order), 0);
  return Array.from({ length: order ** axes.length }, (_, mode) => mode)
    .filter((mode) => degree(mode) <= most)
    .sort((a, b) => degree(a) - degree(b));
}

/** V_h: on each element, the tensor products of one basis on the element's box. */
export class Space {
  readonly grid: Grid;
  readonly axes: number[];
  /** Unknowns per element. */
  readonly size: number;
  readonly unknowns: number;
  readonly shape: Shape;
  /** The coefficients of the function 1 on an element. */
  readonly constant: Float64Array;

  /** The mesh again, if it is a cut one. */
  readonly cut?: CutElements;
  /** Whether all elements are the same box. */
  readonly isUniform: boolean;
  /** Present if it has only one rank's elements. */
  readonly share?: Share;
  readonly ranks: Ranks;
  private cutRules?: CutRules;
  private graded?: number[];

  /** Unless it `isFull`, cut elements in 3D have fewer polynomials. */
  constructor(
    readonly elements: Elements,
    readonly basis: Basis,
    private readonly isFull = false,
  ) {
    if (elements instanceof CutElements) this.cut = elements;
    this.isUniform = elements instanceof Tree && !elements.refinement;
    this.share = elements.share;
    this.ranks = this.share?.ranks ?? ALONE;
    this.grid = elements.grid;
    this.axes = axesOf(this.grid);
    this.size = basis.order ** this.axes.length;
    this.unknowns = this.size * elements.count;
    this.shape = squareShape(elements.count, this.size);
    this.constant = applyKronecker(this.perAxis(column(basis.constant)), Float64Array.of(1));
  }

  get rules(): CutRules | undefined {
    return (this.cutRules ??= this.cut?.rules(this.basis.order - 1));
  }

  /** The Legendre products of a cut element, by total degree, so that it is the highest that it may have to drop. */
  get cutModes(): readonly number[] {
    const {
      basis: { order },
      axes,
      isFull,
    } = this;
    // Those of total degree p + 1 miss the same leading terms as all do, and in 3D are half as many.
    return (this.graded ??= byTotalDegree(
      order,
      axes,
      isFull || axes.length < 3 || order < 3 ? Infinity : order,
    ));
  }

  /** Whether all elements are whole cells of one size, and all faces are whole. Some cells of the grid may be missing. */
  get hasEqualCells(): boolean {
    return this.cut?.hasEqualCells ?? this.isUniform;
  }

  /** Of all ranks. */
  get totalUnknowns(): number {
    return this.size * (this.share?.total ?? this.elements.count);
  }

  /** Whether an element is no ghost. */
  owns(element: number): boolean {
    return this.share?.owns[element] !== 0;
  }

  phaseOf(element: number): number {
    return this.cut ? this.cut.phase[element] : 0;
  }

  perAxis(matrix: SmallMatrix): SmallMatrix[] {
    return this.axes.map(() => matrix);
  }
}

/** Samples fields on a tensor grid of reference points, one element at a time. */
export class ElementSampler {
  readonly box = new Box();
  /** Physical coordinates along each axis, for the element last visited. */
  readonly coordinates: Float64Array[];

  constructor(
    private readonly space: Space,
    private readonly points = gaussRule(space.basis.order).points,
  ) {
    this.coordinates = [0, 1, 2].map(
      (axis) => new Float64Array(axis < space.axes.length ? points.length : 1),
    );
  }

  visit(element: number): void {
    const { elements, grid, axes } = this.space;
    elements.box(element, this.box);
    for (let axis = 0; axis < axes.length; axis++)
      this.box.place(grid, axis, this.points, this.coordinates[axis]);
  }

  sample(field: CheckedField, element: number, values: Float64Array, at = 0): Float64Array {
    this.visit(element);
    const { 0: x, 1: y, 2: z } = this.coordinates;
    for (let k = 0; k < z.length; k++) {
      for (let j = 0; j < y.length; j++)
        for (let i = 0; i < x.length; i++) values[at++] = field.at(x[i], y[j], z[k]);
    }
    return values;
  }
}
