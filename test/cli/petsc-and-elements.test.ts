import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { loadSystem } from '../../src/cli/system-files.js';
import { assemble, createMesh } from '../../src/index.js';
import { readColumns, readMatrix, readVector, writeColumns, writeMatrix } from '../../src/io/index.js';
import { petscBytes, petscPath } from '../io/petsc-files.js';
import { scratchFolder } from '../io/scratch.js';
import { relativeResidual } from '../support/csr.js';
import { mapEntries } from '../support/foreign.js';
import { run } from './command.js';

const at = scratchFolder();
const system = petscPath('system-int32');

describe("one of PETSc's files", () => {
  it.each([[[system]], [[system, system]], [['-']]])('gives A and b as %j', async (names) => {
    const piped = gzipSync(petscBytes('system-int64'));
    const { status, stderr } = run(['solve-matrix', ...names, '--out', at('x.bin')], piped);
    expect(status, stderr).toBe(0);
    expect(stderr).toMatch(/b is the first of 2 vectors/);
    expect(readFileSync(at('x.bin'))).toHaveLength(8 + 4 * 8);
    const solved = { matrix: await readMatrix(system), rhs: [1, 2, 3, 4] };
    expect(relativeResidual(solved, await readVector(at('x.bin')))).toBeLessThan(1e-10);
  });

  it('gives several right-hand sides', async () => {
    run(['solve-matrix', petscPath('block-system-int64'), '--out', at('x.petsc64')]);
    expect(await readColumns(at('x.petsc64'))).toHaveLength(2);
  });

  it('must hold both', async () => {
    await writeMatrix(at('A.bin'), await readMatrix(system));
    const { status, stderr } = run(['solve-matrix', at('A.bin'), '--out', '-']);
    expect([status, stderr]).toEqual([2, expect.stringMatching(/A.bin: .*holds no right-hand side/)]);
  });
});

describe('--elements', () => {
  it.each([
    ['0\n1\n2\n3\n', [0, 1, 2, 3]],
    ['0 0 1 1', [0, 0, 1, 1]],
    ['element\n0\n1\n2\n3\n', [0, 1, 2, 3]],
    ['id\n1\n2\n3\n4\n', [1, 2, 3, 4]],
    [',element\n0,7\n1,7\n2,9\n3,9\n', [7, 7, 9, 9]],
    ['dof,element\n0,7\n1,7\n2,9\n3,9\n', [7, 7, 9, 9]],
    ['element,dof\n7,0\n7,1\n9,2\n9,3\n', [7, 7, 9, 9]],
    ['0 7\n1 7\n2 9\n3 9\n', [7, 7, 9, 9]],
    ['0\n0\n0\n1\n1\n', [0, 0, 1, 1]],
    ['cell_id,x\n0,0.5\n1,0.5\n2,0.5\n3,0.5\n', [0, 1, 2, 3]],
    [petscBytes('index-set-int64'), [0, 0, 1, 1]],
  ])('reads file %#', async (content, elements) => {
    const files = { matrix: system, b: at('b.txt', '1 2 3 4'), elements: at('elements', content) };
    expect((await loadSystem(files)).system.elements).toEqual(Float64Array.from(elements));
  });

  it('solves with the unknowns in any order', async () => {
    const { matrix, rhs, blockSize } = assemble(createMesh({ cells: [16, 16] }), { degree: 1, source: 1 });
    // The first unknown of every element, then the second, and so on.
    const count = rhs.length / blockSize;
    const place = (i: number) => (i % blockSize) * count + Math.floor(i / blockSize);
    const mixed = { matrix: mapEntries(matrix, ([i, j, value]) => [[place(i), place(j), value]]), rhs };
    await writeMatrix(at('mixed.mtx'), mixed.matrix);
    await writeColumns(at('b.npy'), [rhs]);
    await writeColumns(at('elements.txt'), [rhs.map((_, i) => i % count)]);
    const files = [at('mixed.mtx'), at('b.npy'), '--elements', at('elements.txt'), '--out', at('x.npy')];
    const { status, stderr } = run(['solve-matrix', ...files]);
    expect(status, stderr).toBe(0);
    expect(relativeResidual(mixed, await readVector(at('x.npy')))).toBeLessThan(1e-9);
  });

  it('names the file that holds a fraction', () => {
    const { stderr } = run(['solve-matrix', system, '--elements', at('half.txt', '0 0 0.5 1'), '--out', '-']);
    expect(stderr).toMatch(/half.txt: .*0\.5/);
  });
});
