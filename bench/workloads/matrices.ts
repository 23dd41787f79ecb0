import type { CsrMatrix, MatrixSystem } from '../../src/index.js';
import type { Dimension } from '../cases.js';
import { io, library } from '../library.js';
import { checkBelow, type Solved, type Workload } from './workload.js';

export interface MatrixCase {
  matrix: CsrMatrix;
  rhs: Float64Array;
  coordinates?: Float64Array[];
  flux?: Pick<MatrixSystem, 'mass' | 'gradient' | 'penalty'>;
}

/** Solvers aim at 1e-10, but on large matrices rounding keeps the true residual above that. */
export const RESIDUAL_LIMIT = 1e-8;

/** The relative residual, and what rounding x alone may cause, which a high contrast makes larger than the limit. */
function residualOf({ matrix, rhs }: MatrixCase, x: Float64Array): { residual: number; floor: number } {
  const { rowPointers, columnIndices, values } = matrix;
  let [squares, terms, reference] = [0, 0, 0];
  for (let row = 0; row < rhs.length; row++) {
    let rest = rhs[row];
    let size = 0;
    for (let at = rowPointers[row]; at < rowPointers[row + 1]; at++) {
      rest -= values[at] * x[columnIndices[at]];
      size += Math.abs(values[at] * x[columnIndices[at]]);
    }
    squares += rest ** 2;
    terms += size ** 2;
    reference += rhs[row] ** 2;
  }
  const relative = (sum: number): number => Math.sqrt(sum / (reference || 1));
  return { residual: relative(squares), floor: Number.EPSILON * relative(terms) };
}

export function matrixWorkload(
  given: MatrixCase,
  form: MatrixSystem = { matrix: given.matrix },
  { createMatrixSolver } = library,
): Workload {
  return (): Solved => {
    const { x, report } = createMatrixSolver({ ...form, coordinates: given.coordinates }).solve(given.rhs);
    return {
      report,
      check() {
        const { residual, floor } = residualOf(given, x);
        return { residual: checkBelow('The residual', residual, Math.max(RESIDUAL_LIMIT, floor)) };
      },
    };
  };
}

/** −Δu = 1 with u = 0 on the unit box, by LDG at p = 3. */
export function ldgMatrices(dimension: Dimension, cellsPerAxis: number): MatrixCase {
  const mesh = library.createMesh({ cells: new Array<number>(dimension).fill(cellsPerAxis) });
  const { matrix, rhs, coordinates, mass, gradient, penalty } = library.assemble(mesh, {
    degree: 3,
    source: 1,
  });
  return { matrix, rhs, coordinates, flux: { mass, gradient, penalty } };
}

export async function readMatrices(
  matrixFile: string,
  rhsFile: string,
  nodesFile?: string,
): Promise<MatrixCase> {
  const matrix = await io.readMatrix(matrixFile);
  const [rhs] = await io.readColumns(rhsFile, matrix.rows);
  const coordinates = nodesFile === undefined ? undefined : await io.readColumns(nodesFile, matrix.rows);
  return { matrix, rhs, coordinates };
}
