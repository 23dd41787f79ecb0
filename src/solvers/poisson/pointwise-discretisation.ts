import type { StoredLevel } from '../../backends/backend.js';
import type { PointwiseCells } from '../../backends/pointwise/cells.js';
import { pointwiseMatrix } from '../../backends/pointwise/matrix.js';
import { SeparableFit } from '../../backends/pointwise/separable-fit.js';
import { stencilTransfer } from '../../backends/stencil/levels.js';
import type { Basis } from '../../basis/basis.js';
import { gaussRule } from '../../basis/legendre.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import { multiply, plus } from '../../blocks/spmm.js';
import { toStencils, type StencilMatrix } from '../../blocks/stencil-matrix.js';
import { assembleWith } from '../../forms/assembly.js';
import { eigenbasis } from '../../forms/eigenbasis.js';
import type { Equation } from '../../forms/equation.js';
import type { SparseVector } from '../../forms/face-load.js';
import { Fluxes } from '../../forms/fluxes.js';
import { coarseWeightedMass, sampleWholeCells } from '../../forms/point-weights.js';
import { besideJumps, linkCells, pointwiseCells, type CellLinks } from '../../forms/regular-cells.js';
import { weightedMass } from '../../forms/weighted-mass.js';
import { onDirichlet } from '../../forms/penalty.js';
import type { ComponentConstant } from '../../krylov/null-space.js';
import { Box } from '../../mesh/grid.js';
import type { MeshData } from '../../mesh/mesh.js';
import {
  coarsenedForms,
  fluxLevel,
  systemMatrix,
  type FluxMatrices,
  type Transfer,
} from '../../multigrid/terms.js';
import { Domain } from '../../space/domain.js';
import { Space } from '../../space/space.js';
import { components } from './components.js';
import { contrastScaling, hasContrast, type ContrastScaling } from './contrast.js';
import type { Discretisation } from './discretisation.js';
import { gridLevels } from './grid-levels.js';
import { liftsOf } from './lifts.js';
import type { PoissonSettings } from './settings.js';
import { standInFor } from './stand-in.js';
import { meshSteps } from './transfers.js';

const JUMPS_IGNORED =
  'problem.coefficient both jumps between cells and varies within them, and there is no memory for the blocks that its jumps need. Near them u is less accurate. Give it as one value per cell, or use fewer cells.';

/**
 * A problem whose μ or σ varies, in the basis of the Gauss points. Only the rows beside cut cells, jumps and
 * rough μ are assembled, and only the cells `near` those have blocks in M_μ and M_σ.
 */
export class PointwiseDiscretisation implements Discretisation {
  readonly fluxes: Fluxes;
  readonly unpinned: ComponentConstant[];
  readonly scaling?: ContrastScaling;
  readonly isFactored: boolean;
  readonly standIn?: Equation;
  readonly cells: PointwiseCells;
  /** Present if μ has jumps that it cannot treat as interfaces. */
  readonly warnings?: string[];
  private readonly fit?: SeparableFit;
  private readonly near: Uint8Array;
  private lifts?: StencilMatrix[];
  private unused?: FluxMatrices;

  constructor(
    readonly domain: Domain,
    private readonly mesh: MeshData,
    private readonly equation: Equation,
    { degrees, stretchedSteps }: PoissonSettings,
  ) {
    const mu = sampleWholeCells(domain, equation.coefficient);
    const reacts = equation.reaction.some(({ constant }) => constant !== 0);
    const sigma = reacts ? sampleWholeCells(domain, equation.reaction) : undefined;
    const { space, bases } = domain;
    const { elements, grid, basis } = space;
    const fluxesWith = (ignoresJumps = false): Fluxes => {
      const isFlat = bases.own.size === 0 && mu.least.every((least, cell) => least === mu.greatest[cell]);
      return new Fluxes(space, equation, { means: mu.means, isFlat }, { ignoresJumps });
    };
    // The means of cut elements come with their blocks.
    let fluxes = bases.own.size === 0 ? fluxesWith() : undefined;
    if (space.isUniform && degrees.at(-1) === 1)
      this.standIn = standInFor(fluxes!, { mu, sigma }, stretchedSteps);
    if (!this.standIn && degrees.length > 0) {
      const [box, shortest] = [new Box(), Math.min(...grid.spacing.slice(0, grid.dimension))];
      const widthOf = (cell: number): number => elements.box(cell, box).width[0] * shortest;
      this.fit = new SeparableFit(gaussRule(basis.order), grid.dimension, mu, sigma, widthOf);
    }
    const blocksFor = (atJumps?: number[]): { links: CellLinks; coefficient?: BlockMatrix } => {
      const links = linkCells(domain, equation, this.fit?.misfit, atJumps);
      if (!links.assembled.includes(1)) return { links };
      const { matrix, means } = weightedMass(domain, equation.coefficient, { ...mu, only: links.near });
      for (const element of bases.own.keys()) mu.means[element] = means[element];
      return { links, coefficient: matrix };
    };
    let blocks = fluxes ? undefined : blocksFor();
    fluxes ??= fluxesWith();
    if (fluxes.jumps.steepest > 1 || space.cut?.stayWhole) {
      const atJumps = degrees.length > 0 && stretchedSteps === 0 ? besideJumps(fluxes) : undefined;
      blocks?.coefficient?.release();
      blocks = blocksFor(atJumps);
      if (!atJumps) [fluxes, this.warnings] = [fluxesWith(true), [JUMPS_IGNORED]];
    }
    const { links, coefficient } = blocks ?? blocksFor();
    this.fluxes = fluxes;
    this.near = links.near;
    this.isFactored = !coefficient;
    this.cells = pointwiseCells(domain, fluxes, links, { mu, sigma });
    const pinned = onDirichlet(fluxes);
    this.unpinned = components(domain.bases, pinned).unpinned;
    if (coefficient) {
      this.unused = this.nearOperators(coefficient);
      this.lifts = this.liftsFor(this.unused);
    }
    if (hasContrast(fluxes)) this.scaling = contrastScaling(domain, fluxes, pinned, this.unused);
  }

  levels(settings: PoissonSettings): StoredLevel[] {
    const { store, space, bases } = this.domain;
    const { heap } = store;
    const onGrid =
      space.isUniform &&
      this.fluxes.jumps.steepest === 1 &&
      (this.standIn !== undefined || (settings.degrees[0] ?? 1) === 1);
    const steps = meshSteps(bases, this.mesh, this.equation, settings);
    return heap.scope(() => {
      const transfer = onGrid ? undefined : steps.first();
      const { rows, coarse } = heap.scope(() => {
        const fine = heap.scopes.adopt(this.unused) ?? (this.isFactored ? undefined : this.nearOperators());
        this.unused = undefined;
        return {
          rows: fine && this.assembledRows(fine),
          coarse:
            transfer && this.coarseOperators(eigenbasis(settings.degrees[0], this.equation), transfer, fine),
        };
      });
      const matrix = pointwiseMatrix(store, this.cells, this.fit, rows);
      if (!coarse) return (space.share?.gridLevels ?? gridLevels)(this, matrix, settings);

      return [{ matrix, transfer: stencilTransfer(transfer!) }, ...steps.levels(coarse)];
    });
  }

  lift(axis: number): StencilMatrix {
    this.lifts ??= this.domain.store.heap.scopes.keep(this.liftsFor({}));
    return this.lifts[axis];
  }

  weigh(lifted: SparseVector, values: Float64Array): void {
    const { size } = this.domain.space;
    const mu = this.cells.mu.values.doubles;
    for (const cell of lifted.keys())
      for (let at = cell * size; !this.near[cell] && at < (cell + 1) * size; at++) values[at] *= mu[at];
  }

  /** Away from the assembled rows the lifts take M for M_μ, and `weigh` supplies μ. */
  private liftsFor({ gradient, weightedMass }: Partial<FluxMatrices>): StencilMatrix[] {
    const { domain, near } = this;
    const { bases } = domain;
    return domain.store.heap.scope(() => {
      const far = bases.multiples((cell) => (near[cell] ? 0 : bases.volume(cell)));
      return liftsOf(domain, this.fluxes, {
        gradient,
        weightedMass: weightedMass ? plus([weightedMass, far]) : far,
      });
    });
  }

  /** M, G and T in full, with M_μ and M_σ on the near cells alone. */
  private nearOperators(known?: BlockMatrix): FluxMatrices {
    const { domain, equation, cells, near: only } = this;
    const coefficient = known ?? weightedMass(domain, equation.coefficient, { ...cells.mu, only }).matrix;
    return assembleWith(
      domain,
      this.fluxes,
      { weightedMass: coefficient },
      () => weightedMass(domain, equation.reaction, cells.sigma && { ...cells.sigma, only }).matrix,
    );
  }

  private assembledRows(near: FluxMatrices): StencilMatrix {
    const { bases, store, space } = this.domain;
    const rows = bases.multiples((cell) => (space.owns(cell) ? this.cells.assembled[cell] : 0));
    return store.heap.scope(() => toStencils(multiply(rows, systemMatrix(fluxLevel(near)))));
  }

  /** Lines 4 to 6 of Algorithm 1, for the step to a lower degree. */
  private coarseOperators(basis: Basis, transfer: Transfer, fine?: FluxMatrices): FluxMatrices {
    const { domain, fluxes, near } = this;
    const { mu, sigma } = this.cells;
    const coefficient = coarseWeightedMass(domain, mu, basis, near);
    const reaction = sigma && coarseWeightedMass(domain, sigma, basis, near);
    if (!fine) {
      // On boxes, coarsening G and T gives exactly those of the lower degree, so the fine ones are never needed.
      const coarse = new Domain(domain.store, new Space(domain.space.elements, basis));
      return assembleWith(coarse, fluxes, { weightedMass: coefficient }, () => reaction);
    }
    const ofNear = coarsenedForms(fine, transfer);
    return {
      ...ofNear,
      weightedMass: plus([coefficient, ofNear.weightedMass]),
      remainder: plus([ofNear.remainder, reaction]),
    };
  }
}
