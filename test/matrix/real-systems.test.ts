import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { assemble, createMatrixSolver, createMesh } from '../../src/index.js';
import { readColumns, readMatrix, readVector, writeMatrix } from '../../src/io/index.js';
import { relativeResidual } from '../support/csr.js';
import { manufactured, mapEntries } from '../support/foreign.js';
import { mismatch } from '../support/random-blocks.js';

// Three DG systems on unstructured triangles from PyAMG, which are not part of this repository.
const DATA = fileURLToPath(new URL('../../../shared/data/dg-matrices/', import.meta.url));

describe.skipIf(!existsSync(DATA))("PyAMG's systems", () => {
  test.each(['pyamg_dg_p1', 'pyamg_dg_p2', 'pyamg_ldg_p5'])(
    '%s is solved with and without coordinates and block size',
    async (name) => {
      const file = (part) => join(DATA, name, part);
      const [matrix, rhs, x, nodes] = await Promise.all([
        readMatrix(file('A.mtx')),
        readVector(file('b.mtx')),
        readVector(file('x.mtx')),
        readColumns(file('coords.mtx')),
      ]);
      const size = JSON.parse(readFileSync(file('meta.json'), 'utf8')).blockSize;
      for (const coordinates of [nodes, undefined]) {
        for (const blockSize of [size, undefined]) {
          const solver = createMatrixSolver({ matrix, coordinates, blockSize });
          const result = solver.solve(rhs);
          expect(relativeResidual({ matrix, rhs }, result.x)).toBeLessThan(1.01e-10);
          expect(mismatch(result.x, x)).toBeLessThan(1e-8);
          expect(solver.describe()).toMatch(new RegExp(`0 +${rhs.length / size} +${size} `));
          expect(result.report.iterations).toBeLessThanOrEqual(coordinates ? 20 : 45);
        }
      }
    },
  );

  test('the LDG system minus 0.03 I is refused as indefinite', async () => {
    const matrix = mapEntries(await readMatrix(join(DATA, 'pyamg_ldg_p5/A.mtx')), ([i, j, value]) => [
      [i, j, i === j ? value - 0.03 : value],
    ]);
    for (const coordinates of [await readColumns(join(DATA, 'pyamg_ldg_p5/coords.mtx')), undefined]) {
      expect(() => createMatrixSolver({ matrix, coordinates }).solve(manufactured(matrix).b)).toThrow(
        /not positive definite/,
      );
    }
  });
});

test('a matrix whose n² overflows 32 bits survives a file', async () => {
  const { matrix, coordinates } = assemble(createMesh({ cells: [64, 64] }), { degree: 3 });
  const folder = mkdtempSync(join(tmpdir(), 'ldg-multigrid-'));
  try {
    await writeMatrix(join(folder, 'A.mtx'), matrix);
    const { x, b } = manufactured(matrix);
    const solver = createMatrixSolver(
      { matrix: await readMatrix(join(folder, 'A.mtx')), coordinates },
      { tolerance: 1e-12 },
    );
    expect(mismatch(solver.solve(b).x, x)).toBeLessThan(1e-9);
  } finally {
    rmSync(folder, { recursive: true });
  }
});
