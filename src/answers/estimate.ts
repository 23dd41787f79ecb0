// The error of q ≈ ∇u in the norm ∫ μ |q|², element by element. The true gradient satisfies the equation, has no curl, and has
// neither a jump in its flux across a face nor one along it. The estimate adds up by how much q fails each of these.
import { forEachFace, weightAt, type Face } from '../forms/faces.js';
import { unresolvedHoles } from '../forms/resolution/holes.js';
import type { Facet } from '../mesh/cut/rules.js';
import { Box } from '../mesh/grid.js';
import { findPlace, placesAround, type Spot } from '../mesh/place.js';
import type { DgFunction } from '../space/dg-function.js';
import type { Domain } from '../space/domain.js';
import { Projection } from '../space/projection.js';
import { Vector } from '../runtime/vector.js';
import type { CheckedField } from '../validation/field.js';
import { BrokenGradient } from './derivatives.js';
import { forEachCondition } from './flux.js';
import type { Peak } from './narrow-sources.js';
import { Quadrature } from './quadrature.js';
import type { Solved } from './solved.js';
import { weighted } from './weighted.js';
import { SourceDiscount } from './source-discount.js';

export interface Estimate {
  /** The whole error, relative to the norm of q. */
  readonly relative: number;
  /** Each element's share of the square of that. */
  readonly squares: Float64Array;
  /**
   * Where to refine; these add up to the same. Among equal cells q is more accurate than u deserves, so its error alone would
   * pick the cells beside larger ones, and fray the mesh. This adds the steps of u, which are alike on all.
   */
  readonly needs: Float64Array;
  readonly spots: readonly Spot[];
}

/** Rounding leaves u wrong by this share of itself, which is no reason to refine. */
const NOISE = 2e-14;
/** What the steps of u count in `needs`. From 0.3 to 4 the meshes are about as good. */
const STEPS_WEIGHT = 0.3;

/**
 * The factors of the terms, for n = p + 1. Their powers of n are those of the first Legendre mode that an element lacks. Their
 * constants make the estimate about 1.5 times the error of a smooth solution.
 */
function factorsFor(n: number): Record<'volume' | 'face' | 'value' | 'source' | 'missed', number> {
  return { volume: 0.5 / n ** 3, face: 0.5 / n, value: 0.5 * n, source: 0.3 / n ** 2, missed: 0.2 };
}

class Estimator {
  readonly squares: Float64Array;
  readonly spots: Spot[] = [];
  private readonly factors: ReturnType<typeof factorsFor>;
  private readonly rule: Quadrature;
  private readonly projection: Projection;
  private readonly derivatives: BrokenGradient;
  /** μ q */
  private readonly flow: DgFunction[];
  /** On the facets of holes that are smaller than their cells, the length over which u changes. */
  private readonly holeRadii = new Map<Facet, number>();
  private readonly box = new Box();

  constructor(
    private readonly solved: Solved,
    private readonly domain: Domain,
    private readonly q: readonly DgFunction[],
  ) {
    const { space } = domain;
    this.squares = new Float64Array(space.elements.count);
    this.factors = factorsFor(space.basis.order);
    this.rule = new Quadrature(space);
    this.projection = new Projection(domain);
    this.derivatives = new BrokenGradient(domain);
    this.flow = this.times(solved.fluxes.equation.coefficient, q).map((part) =>
      this.projection.toFunction(part),
    );
  }

  /** Per element, ∫ μ |q|². */
  energies(): Float64Array {
    return this.squares.map((_, element) =>
      this.q.reduce(
        (sum, q, axis) => sum + this.product(element, q.coefficients, this.flow[axis].coefficients),
        0,
      ),
    );
  }

  /** Per element, ∫ μ |q − ∇u|² for the gradient of its own polynomial. */
  steps(): Float64Array {
    const { u, fluxes } = this.solved;
    const liftings = this.q.map((q, axis) =>
      this.derivatives.add(axis, -1, u.coefficients, q.coefficients.slice()),
    );
    return this.squares.map((_, element) =>
      liftings.reduce(
        (sum, lifting) => sum + fluxes.mu(element) * this.product(element, lifting, lifting),
        0,
      ),
    );
  }

  /** f + ∇·(μ q) − σ u and the curl of q, as far as the elements' polynomials can hold them; and the rest of f. */
  addVolumes(): void {
    const { solved, domain, q, flow, factors, derivatives } = this;
    const { space } = domain;
    const { fluxes, source, u } = solved;
    const f = source instanceof Float64Array ? source : this.projected(source);
    const [reaction] = this.times(fluxes.equation.reaction, [u]);
    const residual = reaction;
    for (let at = 0; at < f.length; at++) residual[at] = f[at] - reaction[at];
    flow.forEach((part, axis) => derivatives.add(axis, 1, part.coefficients, residual));
    const curls = (space.axes.length === 2 ? [0] : space.axes).map((i) => {
      const j = (i + 1) % space.axes.length;
      const curl = derivatives.add(i, 1, q[j].coefficients, new Float64Array(space.unknowns));
      return derivatives.add(j, -1, q[i].coefficients, curl);
    });
    const fine = new Quadrature(space, space.basis.order + 4 - space.axes.length);
    const projected = this.projection.toFunction(f);
    for (let element = 0; element < space.elements.count; element++) {
      const [mu, h] = [fluxes.mu(element), this.shortestSide(element)];
      // The faces account for the residual's mean, which on a singular problem also holds the defect of the data.
      let squares = this.variance(element, residual) / mu;
      for (const curl of curls) squares += mu * this.product(element, curl, curl);
      this.squares[element] += factors.volume * h * h * squares;
      const field = source instanceof Float64Array ? undefined : source[space.phaseOf(element)];
      if (!field || field.constant !== undefined) continue;
      const [rest] = fine.enterElement(element, 2 * space.size).valuesOf([projected]);
      fine.forEachPoint((point, x, y, z) => (rest[point] -= field.at(x, y, z)));
      // What quadrature has missed of ∫ f acts as a point source.
      const missed = domain.bases.hasOwn(element)
        ? 0
        : fine.integral((point) => rest[point]) ** 2 / domain.bases.volume(element);
      this.squares[element] +=
        (h * h * (factors.source * fine.integral((point) => rest[point] ** 2) + factors.missed * missed)) /
        mu;
    }
  }

  addInteriorFaces(): void {
    const { rule, q, flow, factors } = this;
    const { fluxes, u, faces } = this.solved;
    const continuous = flow.map((normal, axis) => q.with(axis, normal));
    forEachFace(this.domain.space, { tags: ['interior', 'interface'] }, (face) => {
      const { inner, outer, axis, facet } = face;
      rule.enterFace(face);
      const [a, b] = [this.conductance(face, inner), this.conductance(face, outer)];
      let squares = 0;
      if (face.tag === 'interior' && axis >= 0) {
        const parts = continuous[axis];
        const minus = rule.valuesOf(parts, 'inner');
        const plus = rule.valuesOf(parts, 'outer');
        const along = 1 / (a / fluxes.mu(inner) ** 2 + b / fluxes.mu(outer) ** 2);
        for (let k = 0; k < parts.length; k++) {
          const jump = rule.integral((point) => (plus[k][point] - minus[k][point]) ** 2);
          squares += 2 * factors.face * jump * (k === axis ? 1 / (a + b) : along);
        }
      } else {
        const [[uMinus, ...minus], [uPlus, ...plus]] = (['inner', 'outer'] as const).map((end) =>
          rule.valuesOf([u, ...flow], end),
        );
        const [before, after] = [rule.alongNormal(minus), rule.alongNormal(plus)];
        const [g, h] = [faces.jumps.value.get(facet!) ?? 0, faces.jumps.flux.get(facet!) ?? 0];
        const contact = fluxes.contacts.on(face) ?? Infinity;
        squares =
          (2 *
            factors.face *
            rule.integral((point) => (after[point] - before[point] - weightAt(h, point)) ** 2)) /
          (a + b);
        squares += rule.integral((point) => {
          const spring = weightAt(contact, point);
          const misfit =
            uPlus[point] - uMinus[point] - weightAt(g, point) - (before[point] + after[point]) / (2 * spring);
          return this.springError(misfit, spring, 2 / (1 / a + 1 / b));
        });
      }
      // Of two unequal cells, the larger is more to blame.
      const [first, second] = [this.cellWidth(inner), this.cellWidth(outer)];
      this.squares[inner] += (squares * first) / (first + second);
      this.squares[outer] += (squares * second) / (first + second);
    });
  }

  addBoundary(): void {
    const { rule, flow, factors } = this;
    forEachCondition(this.solved, (face, { isDirichlet, weight, data }) => {
      const [u, ...vector] = rule.enterFace(face).valuesOf([this.solved.u, ...(isDirichlet ? [] : flow)]);
      const normal = isDirichlet ? undefined : rule.alongNormal(vector);
      const conductance = this.conductance(face, face.inner);
      this.squares[face.inner] += rule.integral((point) => {
        if (!normal) return this.springError(u[point] - weightAt(data, point), Infinity, conductance);
        const alpha = weightAt(weight, point);
        const misfit = normal[point] + alpha * u[point] - weightAt(data, point);
        return alpha > 0
          ? this.springError(misfit / alpha, alpha, conductance)
          : (factors.face * misfit ** 2) / conductance;
      });
    });
  }

  /** Call it before the faces are added. */
  findHoles(): void {
    const { grid, basis } = this.domain.space;
    for (const { facet, centre, radius } of unresolvedHoles(this.solved.fluxes)) {
      this.holeRadii.set(facet, radius * this.factors.value);
      const point = Float64Array.from(centre, (x, axis) => (x - grid.lower[axis]) / grid.spacing[axis]);
      this.spots.push({ point, width: (radius * basis.order) / this.longestRootSide });
    }
  }

  /** A peak of f that falls between the quadrature points may be missed whole. */
  addPeaks(peaks: readonly Peak[]): void {
    const { mesh, fluxes } = this.solved;
    const { axes, basis } = this.domain.space;
    for (const { at, radius, height } of peaks) {
      const [place, width] = [findPlace(mesh, at), (radius * basis.order) / this.longestRootSide];
      const places = place
        ? placesAround(mesh, place).filter(({ element }) => this.cellWidth(element) > 2 * width)
        : [];
      if (places.length > 0) this.spots.push({ point: place!.point, width });
      for (const { element } of places)
        this.squares[element] +=
          (3 * height ** 2 * radius ** (axes.length + 2)) / (fluxes.mu(element) * places.length);
    }
  }

  removeNoise(): void {
    const { fluxes, u } = this.solved;
    const { order } = this.domain.space.basis;
    this.squares.forEach((square, element) => {
      const slope = (NOISE * order ** 2) / this.shortestSide(element);
      const noise = fluxes.mu(element) * slope ** 2 * this.product(element, u.coefficients, u.coefficients);
      this.squares[element] = Math.max(0, square - noise);
    });
  }

  /** For a misfit in u, where a spring of stiffness α or 1 / R holds it. A weak spring turns that into a misfit of the flux. */
  private springError(misfit: number, spring: number, conductance: number): number {
    const { face, value } = this.factors;
    return misfit ** 2 / (1 / Math.sqrt(value * conductance) + Math.sqrt(conductance / face) / spring) ** 2;
  }

  /** μ over the depth of the element behind the face. */
  private conductance({ facet, h, axis }: Face, element: number): number {
    const { space, bases } = this.domain;
    let depth = h;
    if (facet) {
      const area = this.rule.integral(() => 1);
      depth = Math.min(h, bases.volume(element) / area, this.holeRadii.get(facet) ?? h);
    } else if (bases.hasOwn(element))
      depth = Math.min(h, space.elements.box(element, this.box).width[axis] * space.grid.spacing[axis]);
    return this.solved.fluxes.mu(element) / depth;
  }

  private get longestRootSide(): number {
    const { spacing, dimension } = this.domain.space.grid;
    return Math.max(...spacing.slice(0, dimension));
  }

  private cellWidth(element: number): number {
    const { tree, cut } = this.solved.mesh;
    return tree.cellWidth(cut ? cut.cell[element] : element);
  }

  private shortestSide(element: number): number {
    const { elements, grid, axes } = this.domain.space;
    const { width } = elements.box(element, this.box);
    let shortest = Infinity;
    for (const axis of axes) shortest = Math.min(shortest, width[axis] * grid.spacing[axis]);
    return shortest;
  }

  /** ∫ a b over an element, from coefficients. */
  private product(element: number, a: Float64Array, b: Float64Array): number {
    const { size } = this.domain.space;
    let sum = 0;
    for (let at = element * size; at < (element + 1) * size; at++) sum += a[at] * b[at];
    return sum * this.domain.bases.volume(element);
  }

  /** ∫ (a − its mean)² */
  private variance(element: number, a: Float64Array): number {
    const { space, bases } = this.domain;
    const { size, constant } = space;
    let mean = 0;
    if (bases.hasOwn(element)) mean = a[element * size];
    else for (let mode = 0; mode < size; mode++) mean += constant[mode] * a[element * size + mode];
    return Math.max(0, this.product(element, a, a) - mean ** 2 * bases.volume(element));
  }

  private times(fields: readonly CheckedField[], functions: readonly DgFunction[]): Float64Array[] {
    return weighted(this.domain, functions, (element, rule) => {
      const field = fields[this.domain.space.phaseOf(element)];
      return field.constant ?? rule.enterElement(element).sample(field);
    });
  }

  private projected(fields: readonly CheckedField[]): Float64Array {
    const vector = new Vector(this.domain.store.heap, this.domain.space.unknowns);
    this.projection.fromFields(fields, vector);
    return vector.doubles.slice();
  }
}

/** `peaks` are those of the source. `domain` lends its heap. */
export function estimateError(
  solved: Solved,
  domain: Domain,
  q: readonly DgFunction[],
  peaks: readonly Peak[],
): Estimate {
  const estimator = new Estimator(solved, domain, q);
  estimator.findHoles();
  estimator.addVolumes();
  estimator.addInteriorFaces();
  estimator.addBoundary();
  estimator.addPeaks(peaks);
  estimator.removeNoise();
  const discount = new SourceDiscount(solved);
  const energies = estimator.energies();
  const { squares } = estimator;
  const needs = estimator.steps();
  let [error, norm, need] = [0, 0, 0];
  for (let element = 0; element < squares.length; element++) {
    const share = discount.of(element);
    error += squares[element] *= share;
    need += needs[element] = squares[element] + STEPS_WEIGHT * needs[element] * share;
    norm += energies[element] * share;
  }
  // A mesh that misses the source whole has q = 0, and is wrong by all of the true norm.
  const unit = Math.max(norm, error) || 1;
  return {
    relative: Math.sqrt(error / unit),
    squares: squares.map((square) => square / unit),
    needs: needs.map((part) => (part / (need || 1)) * (error / unit)),
    spots: [...estimator.spots, ...discount.spots],
  };
}
