import type { BlockMatrix } from '../blocks/block-matrix.js';
import type { ScaledBlock } from '../blocks/block-store.js';
import { SignatureTable } from '../collections/signature-table.js';
import { Box } from '../mesh/grid.js';
import { ElementBases } from './element-bases.js';
import { FormBuilder } from './form-builder.js';
import type { Space } from './space.js';
import { OUTSIDE } from '../mesh/elements.js';

/** The Kronecker blocks that inject a box's polynomials into a part of it. */
class BoxInjections {
  private readonly inner = new Box();
  private readonly outer = new Box();
  private readonly places = new SignatureTable();
  private readonly blocks: ScaledBlock[] = [];
  /** Those for which the part is, along each axis, the whole or a half. */
  private readonly common: ScaledBlock[] = [];

  constructor(
    private readonly fine: ElementBases,
    private readonly coarse: Space,
  ) {}

  of(element: number, parent: number): ScaledBlock {
    const inner = this.fine.space.elements.box(element, this.inner);
    const outer = this.coarse.elements.box(parent, this.outer);
    let key = 0;
    for (let axis = 0; axis < this.coarse.axes.length; axis++) {
      const width = inner.width[axis];
      const offset = inner.lower[axis] - outer.lower[axis];
      if (width === outer.width[axis]) key *= 3;
      else if (2 * width === outer.width[axis] && (offset === 0 || offset === width))
        key = 3 * key + (offset ? 2 : 1);
      else return this.lookUp();
    }
    return (this.common[key] ??= this.lookUp());
  }

  private lookUp(): ScaledBlock {
    const { inner, outer, places, fine, coarse } = this;
    const start = (axis: number): number => (inner.lower[axis] - outer.lower[axis]) / outer.width[axis];
    const width = (axis: number): number => inner.width[axis] / outer.width[axis];
    for (const axis of coarse.axes) {
      places.pushReal(start(axis));
      places.pushReal(width(axis));
    }
    return (this.blocks[places.intern()] ??= fine.store.kronecker(
      coarse.axes.map((axis) => coarse.basis.restriction(start(axis), width(axis), fine.space.basis)),
    ));
  }
}

/** The coarse elements that are not boxes made of boxes. */
function irregularParents(fine: ElementBases, coarse: Space, parent?: Int32Array): number[] {
  const covered = new Float64Array(coarse.elements.count);
  for (let element = 0; element < fine.space.elements.count; element++)
    covered[parent ? parent[element] : element] += fine.hasOwn(element) ? -Infinity : fine.volume(element);
  const box = new Box();
  const irregular = [];
  for (let element = 0; element < covered.length; element++)
    if (covered[element] < (1 - 1e-13) * coarse.elements.box(element, box).measure(coarse.grid))
      irregular.push(element);
  return irregular;
}

/**
 * I, which injects each coarse polynomial into its children unchanged, and the coarse bases. Those are orthonormalised
 * with M_c = Iᵀ M I, so a coarse level needs no quadrature. Without `parent`, only the degree differs. Without `mayBeCut`,
 * every coarse element is known to be a box.
 */
export function interpolationBetweenBases(
  fine: ElementBases,
  coarse: Space,
  mayBeCut: boolean,
  parent?: Int32Array,
): { matrix: BlockMatrix; bases: ElementBases } {
  const { store, space } = fine;
  const bases = new ElementBases(store, coarse, mayBeCut ? irregularParents(fine, coarse, parent) : []);
  const injections = new BoxInjections(fine, coarse);
  const matrix = store.heap.scope(() => {
    const form = new FormBuilder(fine, bases, space.elements.count);
    for (let element = 0; element < space.elements.count; element++) {
      const above = parent ? parent[element] : element;
      if (above === OUTSIDE) continue;
      if (bases.hasOwn(above)) form.addProjection(element, above);
      else {
        const { block, scale } = injections.of(element, above);
        form.add(element, above, block, scale);
      }
    }
    return form.buildWithBases();
  });
  return { matrix, bases };
}

/** Iᵀ X I without a product, if X is μ M with one μ for all the children of an element. It is then μ M_c. */
export function coarseMultipleOfMass(
  x: BlockMatrix,
  fine: ElementBases,
  coarse: ElementBases,
  parent?: Int32Array,
): BlockMatrix | undefined {
  const { identity } = fine;
  const mu = new Float64Array(coarse.space.elements.count);
  const { rowStart, terms } = x.view;
  for (let element = 0; element < x.shape.rows; element++) {
    const above = parent ? parent[element] : element;
    const at = rowStart[element];
    if (above === OUTSIDE) continue;
    if (rowStart[element + 1] !== at + 1 || terms.block[at] !== identity) return undefined;
    const own = terms.scale[at] / fine.volume(element);
    if (Math.abs((mu[above] ||= own) - own) > 1e-14 * own) return undefined;
  }
  return coarse.multiples((element) => mu[element] * coarse.volume(element));
}
