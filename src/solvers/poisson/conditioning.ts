// What the stopping test needs to know of a problem: its singular and nearly singular parts, and its rounding errors.
import type { Projection } from '../../space/projection.js';
import { Gauge } from '../../krylov/gauge.js';
import type { ComponentConstant } from '../../krylov/null-space.js';
import type { KrylovSystem, MatrixRounding } from '../../krylov/system.js';
import { WeakConstants, type WeakConstant } from '../../krylov/weak-constants.js';
import { Vector } from '../../runtime/vector.js';
import { Box, boxLength } from '../../mesh/grid.js';
import { wholeMesh } from './components.js';
import { undeflatedRatio } from './contrast.js';
import type { Discretisation } from './discretisation.js';
import { imageOfConstant } from './right-hand-side.js';

/** A component is held weakly if its constant has less than this share of the energy of the smoothest other mode. */
const WEAK = 1e-3;

interface Parts {
  readonly discretisation: Discretisation;
  readonly projection: Projection;
}

/** Sorts the components that no Dirichlet side holds by how firmly σ and α do. */
function looseComponents(parts: Parts): Pick<KrylovSystem, 'nullSpace' | 'weak'> {
  const { fluxes, domain } = parts.discretisation;
  const { reaction, conditions } = fluxes.equation;
  const restoring = [...reaction, ...conditions.flatMap((condition) => condition?.alpha ?? [])];
  const isFree = restoring.every(({ constant }) => constant === 0);
  // All ranks must agree on whether there are any, and on each that may be weak.
  const published = (most: number): readonly ComponentConstant[] =>
    domain.space.share?.published(domain.store.heap, parts.discretisation.unpinned, most) ??
    parts.discretisation.unpinned;
  if (isFree) return { nullSpace: published(1) };

  const limit = (WEAK * fluxes.range[0]) / boxLength(domain.space.grid) ** 2;
  if (reaction.every(({ constant = 0 }) => constant > limit)) return { nullSpace: [] };
  const unpinned = published(Infinity);
  if (unpinned.length === 0) return { nullSpace: [] };
  const [image, work] = [0, 1].map(() => new Vector(domain.store.heap, domain.space.unknowns));
  imageOfConstant(parts, image, work);
  work.free();
  const nullSpace: ComponentConstant[] = [];
  const weak: WeakConstant[] = [];
  for (const constant of unpinned) {
    const energy = constant.dot(image);
    if (energy === 0) nullSpace.push(constant);
    else if (energy <= limit * constant.volume) weak.push({ constant, energy, doubt: Number.EPSILON });
  }
  if (weak.length > 0) return { nullSpace, weak: new WeakConstants(weak, image) };
  image.free();
  return { nullSpace };
}

/** The mean of 1/h² over the mesh, for the shortest side h of each element. */
function meanInverseSquareWidth({ domain }: Discretisation): number {
  const { elements, grid, axes, hasEqualCells, ranks } = domain.space;
  const shortest = Math.min(...axes.map((axis) => grid.spacing[axis]));
  const box = new Box();
  let [sum, volume] = [0, 0];
  for (let element = 0; element < (hasEqualCells ? 1 : elements.count); element++) {
    const { width } = elements.box(element, box);
    const measure = width[0] * width[1] * width[2];
    sum += measure / (width[0] * shortest) ** 2;
    volume += measure;
  }
  return ranks.sum(sum) / ranks.sum(volume);
}

function matrixRounding(parts: Parts): MatrixRounding {
  const { discretisation } = parts;
  const { fluxes, domain } = discretisation;
  const stiffness = domain.space.basis.order ** 4 + fluxes.equation.penalty.interior;
  const condition = stiffness * boxLength(domain.space.grid) ** 2 * meanInverseSquareWidth(discretisation);
  // Multiplying G out squares its condition number.
  const isFactored = !domain.space.ranks.any(!discretisation.isFactored);
  const amplification = isFactored ? 10 * Math.sqrt(condition) : condition / 10;
  const variesWithin = !isFactored && fluxes.equation.reaction.some(({ constant }) => constant === undefined);
  return {
    bound: variesWithin
      ? 1
      : Number.EPSILON *
        undeflatedRatio(fluxes, discretisation.scaling) *
        (amplification + fluxes.stiffness * domain.space.basis.order),
    imageOfConstant: (target, work) => imageOfConstant(parts, target, work),
  };
}

/** The likeliest reason for which rounding could spoil a solution. */
export function weaknessOf({ fluxes, domain }: Discretisation): string {
  const { grid, axes } = domain.space;
  const [least, greatest] = fluxes.range;
  const widths = axes.map((axis) => grid.spacing[axis]);
  const aspect = Math.max(...widths) / Math.min(...widths);
  const ratio = (value: number): string => value.toExponential(0);
  if (fluxes.resistances.hasWeak) return 'a resistance all but insulates a part of the domain; lower it';
  if (greatest > 1e4 * least)
    return `μ spans a factor of ${ratio(greatest / least)}; put its jumps on the faces of cells or give them as interfaces, or lower the ratio`;
  if (aspect > 100) return `the cells are stretched by a factor of ${ratio(aspect)}`;
  if (fluxes.stiffness > 1e4) return `a penalty or α is ${ratio(fluxes.stiffness)} times μ / h; lower it`;
  return 'μ or σ varies by too large a factor, or the mesh is too fine for double precision';
}

/** Past these ratios of μ, in all and undeflated, rounding can decide an island's value and leave no trace of that. */
const [MOST_RATIO, MOST_UNDEFLATED] = [1e22, 1e15];

export function ratioWarnings({ fluxes, scaling }: Discretisation): string[] {
  const ratio = fluxes.range[1] / fluxes.range[0];
  const isRough = fluxes.jumps.steepest > 1 || fluxes.space.cut?.stayWhole;
  if (!isRough || (ratio <= MOST_RATIO && undeflatedRatio(fluxes, scaling) <= MOST_UNDEFLATED)) return [];
  return [
    `μ spans a factor of ${ratio.toExponential(0)}, so rounding may decide u on a good conductor that a poor one surrounds. Lower the ratio, or leave the poor one out of the domain.`,
  ];
}

export function conditioningOf(parts: Parts): KrylovSystem {
  const { discretisation } = parts;
  const { store, space, bases } = discretisation.domain;
  return {
    heap: store.heap,
    unknowns: space.unknowns,
    gauge: new Gauge(wholeMesh(bases)),
    ...looseComponents(parts),
    scaling: discretisation.scaling,
    rounding: matrixRounding(parts),
    weakness: weaknessOf(discretisation),
  };
}
