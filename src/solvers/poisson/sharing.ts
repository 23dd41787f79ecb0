// What the Poisson solver asks of a mesh that several ranks share. `mpi/` provides it.
import type { LinearOperator, StoredLevel, StoredMatrix } from '../../backends/backend.js';
import type { Network } from '../../backends/scalar/coarsening.js';
import type { AssembledLevel } from '../../backends/stencil/levels.js';
import type { BlockMatrix } from '../../blocks/block-matrix.js';
import type { UnionFind } from '../../collections/union-find.js';
import type { Equation } from '../../forms/equation.js';
import type { ComponentConstant } from '../../krylov/null-space.js';
import type { Cells } from '../../mesh/mesh.js';
import type { ElementBases } from '../../space/element-bases.js';
import type { Space } from '../../space/space.js';
import type { Labelled } from './components.js';
import type { GridProblem } from './grid-levels.js';
import type { PoissonSettings } from './settings.js';
import type { DgSolution } from './solution.js';
import type { MeshSteps } from './transfers.js';
import type { Heap } from '../../runtime/heap.js';
import type { Fluxes } from '../../forms/fluxes.js';

/** @internal */
declare module '../../mesh/share.js' {
  interface Share {
    /** The same mesh, made anew by this rank alone. */
    whole(): Cells;
    /** Refuses a problem that is not the same on all ranks, as far as its constants and the ghosts' μ tell. */
    checkProblem(fluxes: Fluxes): void;
    /** Numbers the sets, joined across the ranks. A set is pinned if any of its elements is. */
    labelled(sets: UnionFind, pinned: Uint8Array): Labelled;
    /** The same constants, with at most `most` more of them known to every rank. */
    published(heap: Heap, constants: readonly ComponentConstant[], most: number): ComponentConstant[];
    /** A product that fetches its ghosts. */
    operator(local: LinearOperator): LinearOperator;
    /** Marks the owned elements and those that touch them. The owned rows of A need only their rows of G. */
    nearOwned(space: Space): Uint8Array;
    /** Those of ghosts lack terms, and may not even be definite. */
    ownedRows(matrix: BlockMatrix): BlockMatrix;
    /** The part of a matrix on a whole line of cells that this rank needs. */
    onWindow(line: BlockMatrix, axis: number): BlockMatrix;
    /** Makes the levels that have the mesh's own elements exchange their ghosts, as the others do already. */
    exchanging(levels: readonly StoredLevel[]): StoredLevel[];
    /** These four stand in for the functions of the same names. */
    tensorLevels(
      levels: readonly AssembledLevel[][],
      equation: Equation,
      settings: PoissonSettings,
    ): StoredLevel[];
    gridLevels(problem: GridProblem, finest: StoredMatrix, settings: PoissonSettings): StoredLevel[];
    meshSteps(finest: ElementBases, equation: Equation, settings: PoissonSettings): MeshSteps;
    scalarLevels(finest: Network, largeSweeps: number): StoredLevel[];
    /** From values on the owned elements, to those on all. */
    withGhosts(own: ArrayLike<number>, target: Float64Array): void;
    /** A solution on another mesh, as a function for `sample`, which may be called twice. */
    resampling(solution: DgSolution, sample: (at: DgSolution['at']) => void): void;
    /** The class whose methods are collective. */
    readonly Solution: typeof DgSolution;
  }
}
