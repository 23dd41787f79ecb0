// The parts of a mesh that a great jump of μ, or a large resistance, cuts off from every Dirichlet side. CG's matrix deflates them.
import type { LinearOperator } from '../../backends/backend.js';
import { compile } from '../../backends/stencil/operator.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { plus, sumOfProducts } from '../../blocks/spmm.js';
import { restoringTerms } from '../../forms/assembly.js';
import { forEachFace, type FaceChoice } from '../../forms/faces.js';
import type { Fluxes } from '../../forms/fluxes.js';
import { assembleGradient } from '../../forms/gradient.js';
import { assembleInteriorPenalty } from '../../forms/penalty.js';
import { DeflatedOperator } from '../../krylov/deflation.js';
import type { ComponentConstant } from '../../krylov/null-space.js';
import type { Facet } from '../../mesh/cut/rules.js';
import { weighedProducts, type FluxMatrices } from '../../multigrid/terms.js';
import type { Domain } from '../../space/domain.js';
import { components, type Labelled } from './components.js';
import { MAX_PHASES } from '../../mesh/limits.js';

/** Up to this ratio of μ, a plain residual norm does, and nothing needs deflating. */
export const MILD = 200;

function greatestRatio(
  values: Float64Array,
  groupOf: (element: number) => number,
  pool: Labelled['pool'],
): number {
  const [least, greatest]: number[][] = [[], []];
  values.forEach((value, element) => {
    const group = groupOf(element);
    least[group] = Math.min(least[group] ?? value, value);
    greatest[group] = Math.max(greatest[group] ?? value, value);
  });
  pool?.(least, Math.min);
  pool?.(greatest, Math.max);
  return greatest.reduce((ratio, value, group) => Math.max(ratio, value / least[group]), 1);
}

export class Inclusions {
  /** The greatest ratio of μ within a material. Deflation leaves that. */
  readonly ratioWithin: number;
  private readonly floating: ComponentConstant[];
  /** On any rank. */
  private readonly anyFloats: boolean;
  /** The faces between the parts. */
  private readonly between: FaceChoice & { facets: Facet[] };
  /** The terms of A that a piecewise constant feels. */
  private onConstants?: LinearOperator;

  constructor(
    private readonly domain: Domain,
    private readonly fluxes: Fluxes,
    onDirichlet: Uint8Array,
  ) {
    const { space, bases, facets } = domain;
    const pairOf = (a: number, b: number): number => Math.min(a, b) * space.elements.count + Math.max(a, b);
    // Elements may touch with too little area for a facet, so it is the firm contacts that are listed.
    const { weak } = fluxes.resistances;
    const firm = new Set(
      weak.size > 0
        ? facets.filter((facet) => !weak.has(facet)).map(({ inner, outer }) => pairOf(inner, outer))
        : [],
    );
    const isFirm = (a: number, b: number): boolean =>
      weak.size === 0 || space.phaseOf(a) === space.phaseOf(b) || firm.has(pairOf(a, b));
    // An island that ends within elements is not made of their constants, so deflating those would only hide its rounding errors.
    const { areOnFaces, steepest } = fluxes.jumps;
    const differ = (a: number, b: number): boolean =>
      (areOnFaces ? fluxes.areApart(a, b) : space.phaseOf(a) !== space.phaseOf(b)) &&
      (Math.abs(Math.log(fluxes.mu(a) / fluxes.mu(b))) >= Math.log(MILD) || !isFirm(a, b));
    const hasWholeJumps = space.cut?.stayWhole || (areOnFaces && steepest >= MILD);
    const { labels, isPinned, constants, pool } = components(
      bases,
      onDirichlet,
      space.cut || hasWholeJumps ? differ : undefined,
    );
    const parts = (a: number, b: number): boolean => b >= 0 && labels[a] !== labels[b];
    this.between = {
      facets: facets.filter(({ inner, outer }) => parts(inner, outer)),
      parts: hasWholeJumps ? parts : undefined,
    };
    const groupOf = (element: number): number => (hasWholeJumps ? labels[element] : space.phaseOf(element));
    const poolGroups: Labelled['pool'] =
      pool && ((values, combine) => pool(values, combine, hasWholeJumps ? undefined : MAX_PHASES));
    this.ratioWithin = space.ranks.max(greatestRatio(fluxes.means, groupOf, poolGroups));

    // One that lies wholly within held parts of a larger μ is as good as on a Dirichlet side.
    const isHeld: boolean[] = [];
    const meet = (own: number, other: number): unknown =>
      space.owns(own) &&
      (isHeld[labels[own]] =
        isHeld[labels[own]] !== false &&
        isPinned[labels[other]] === 1 &&
        fluxes.mu(other) > fluxes.mu(own) &&
        isFirm(own, other));
    forEachFace(space, this.between, ({ inner, outer }) => {
      meet(inner, outer);
      meet(outer, inner);
    });
    pool?.(isHeld, (a, b) => a && b);
    this.floating = [...constants].flatMap(([label, constant]) => (isHeld[label] ? [] : constant));
    this.anyFloats = space.ranks.any(this.floating.length);
  }

  /** Gᵀ M_μ L, where L lifts the jumps of piecewise constants. It is a sum over rows of G, which `rows` may limit. */
  share(forms: FluxMatrices, rows?: Uint8Array): BlockMatrix | undefined {
    const { domain, fluxes, between } = this;
    if (!this.anyFloats || (between.facets.length === 0 && !between.parts)) return undefined;
    const lifting = (axis: number): BlockMatrix =>
      assembleGradient(domain, fluxes, axis, 'lifting', { ...between, rows, onConstants: true });
    return domain.store.heap.scope(() =>
      sumOfProducts(weighedProducts(forms.gradient, forms, domain.space.axes.map(lifting)), { copy: true }),
    );
  }

  /** Takes the shares of all rows. Call it before `wrap`. */
  complete(shares: readonly (BlockMatrix | undefined)[]): void {
    const { domain, fluxes, between } = this;
    if (!this.anyFloats) return;
    this.onConstants ??= domain.store.heap.scope(() => {
      const penalty = assembleInteriorPenalty(domain, fluxes, 1, { ...between, onConstants: true });
      return compile(plus([...shares, ...restoringTerms(domain, fluxes), penalty]));
    });
  }

  wrap(matrix: LinearOperator): LinearOperator {
    const { store, space } = this.domain;
    if (!this.anyFloats) return matrix;
    const like = { heap: store.heap, length: space.unknowns };
    return new DeflatedOperator(
      matrix,
      space.share?.operator(this.onConstants!) ?? this.onConstants!,
      this.floating,
      like,
    );
  }
}
