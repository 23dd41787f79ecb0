// The scalar problem below degree 1: the finite-volume scheme on the same elements. Between equal cells that is what flux
// coarsening to degree 0 gives, and it is close enough elsewhere to precondition with.
import { networkOf, type Network } from '../backends/scalar/coarsening.js';
import { SparseRows } from '../backends/scalar/sparse-rows.js';
import { gaussRule, type Rule1D } from '../basis/legendre.js';
import { applyKronecker, column, sum } from '../dense/small-matrix.js';
import { Box } from '../mesh/grid.js';
import type { Domain } from '../space/domain.js';
import { forEachFace, type Face } from './faces.js';
import type { Fluxes } from './fluxes.js';
import { boundaryWeight } from './penalty.js';

/** A staircase has more energy than the scheme gives it, so the correction that it stands for is best taken a little short. */
const STIFFENING = 1.25;

const meanOf = (values: number | Float64Array): number =>
  typeof values === 'number' ? values : sum(values) / values.length;

/** The points of an element, as lines along one axis. */
interface Lines {
  readonly rule: Rule1D;
  readonly stride: number;
  /** Per line: its first point, and its share of the element's cross-section. */
  readonly firsts: Int32Array;
  readonly shares: Float64Array;
}

function linesAlong(rules: readonly Rule1D[], axis: number): Lines {
  const [rule, stride] = [
    rules[axis],
    rules.slice(0, axis).reduce((product, { points }) => product * points.length, 1),
  ];
  const shares = applyKronecker(
    rules.toSpliced(axis, 1).map(({ weights }) => column(weights)),
    Float64Array.of(1),
  );
  const firsts = Int32Array.from(
    shares,
    (_, line) => (line % stride) + rule.points.length * (line - (line % stride)),
  );
  return { rule, stride, firsts, shares };
}

/**
 * An element has `counts` Gauss points along the axes. With more than one, all elements must be the same box.
 * `reactions` has the mean σ of each.
 */
export function finiteVolumes(
  { store: { heap }, space, bases }: Domain,
  fluxes: Fluxes,
  counts: readonly number[],
  reactions?: Float64Array,
): Network {
  const { elements, grid, axes } = space;
  const rules = counts.map((count) => gaussRule(count));
  const lines = axes.map((axis) => linesAlong(rules, axis));
  const size = counts.reduce((a, b) => a * b);
  const { hasEqualCells } = space;
  const sides = axes.map((axis) => new Box().measure(grid, axis));
  const areaOf = (face: Face): number =>
    STIFFENING *
    (hasEqualCells ? sides[face.axis] : face.facet ? sum(face.facet.points.weights()) : face.area);
  /** From a face to the first points of an element. */
  const resistance = ({ axis, h }: Face, element: number): number => {
    const width = (!hasEqualCells && axis >= 0 && elements.cellWidth(element) * grid.spacing[axis]) || h;
    return (rules[Math.max(axis, 0)].points[0] * width) / fluxes.across(element, axis);
  };

  const conductances = SparseRows.of(heap, size * elements.count, size * elements.count, (visit) => {
    const link = (first: number, second: number, value: number): void => {
      if (first === second) return;
      visit(first, second, value);
      visit(second, first, value);
    };
    forEachFace(space, { tags: ['interior', 'interface'] }, (face) => {
      const { inner, outer } = face;
      const contact = face.facet ? meanOf(fluxes.resistances.on(face)?.resistance ?? 0) : 0;
      const value = areaOf(face) / (resistance(face, inner) + resistance(face, outer) + contact);
      const { rule, stride, firsts, shares } = lines[Math.max(face.axis, 0)];
      for (let line = 0, last = stride * (rule.points.length - 1); line < firsts.length; line++)
        link(size * inner + firsts[line] + last, size * outer + firsts[line], value * shares[line]);
    });
    lines.forEach(({ rule: { points }, stride, firsts, shares }, axis) => {
      for (let element = 0; points.length > 1 && element < elements.count; element++) {
        const value =
          (STIFFENING * fluxes.across(element, axis) * bases.volume(element)) / grid.spacing[axis] ** 2;
        firsts.forEach((first, line) => {
          for (let i = 1, point = size * element + first; i < points.length; i++, point += stride)
            link(point, point + stride, (value * shares[line]) / (points[i] - points[i - 1]));
        });
      }
    });
  });

  const network = networkOf(conductances);
  const leaks = heap.doubles(network.leaks, conductances.rows);
  const volumes = applyKronecker(
    rules.map(({ weights }) => column(weights)),
    Float64Array.of(1),
  );
  for (let at = 0; reactions && at < leaks.length; at++) {
    const element = Math.floor(at / size);
    leaks[at] = reactions[element] * bases.volume(element) * volumes[at % size];
  }
  forEachFace(space, { tags: ['boundary'], skipsWalls: fluxes.skipsWalls }, (face) => {
    const weight = meanOf(boundaryWeight(fluxes, face));
    if (weight === 0) return;
    const value = areaOf(face) / (resistance(face, face.inner) + STIFFENING / weight);
    const { rule, stride, firsts, shares } = lines[Math.max(face.axis, 0)];
    const first = size * face.inner + (face.sign > 0 ? stride * (rule.points.length - 1) : 0);
    for (let line = 0; line < firsts.length; line++) leaks[first + firsts[line]] += value * shares[line];
  });
  return network;
}
