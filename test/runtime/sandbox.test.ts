// Jest with jsdom runs code in a realm of its own, without TextEncoder, TextDecoder or structuredClone.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { compileFunction, createContext } from 'node:vm';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../io/scratch.js';

const at = scratchFolder();
const nodeRequire = createRequire(import.meta.url);
const parsingContext = createContext({ process, Buffer, performance, setTimeout, clearTimeout });
const loaded = new Map();

function load(id) {
  if (!id.startsWith('./') && id !== 'fflate') return nodeRequire(id);
  if (!loaded.has(id)) {
    const path = id === 'fflate' ? nodeRequire.resolve('fflate/browser') : resolve('dist', id);
    loaded.set(id, {});
    compileFunction(readFileSync(path, 'utf8'), ['exports', 'require'], { parsingContext })(
      loaded.get(id),
      load,
    );
  }
  return loaded.get(id);
}

const [ldg, output, io] = ['index', 'output', 'io'].map((name) => load(`./${name}.cjs`));

test('a problem file is read, solved on threads and drawn', async () => {
  onTestFinished(ldg.stopThreads);
  expect(await ldg.startThreads(2)).toEqual({ threads: 2 });
  const { mesh, problem, exact } = await io.readProblemFile('examples/problems/sine-square.json');
  const u = ldg.solvePoisson(ldg.createMesh(mesh), problem);
  expect(u.l2Error(exact)).toBeLessThan(3e-8);
  expect(Buffer.from(output.toVtu(u)).toString('latin1', 0, 5)).toBe('<?xml');
});

test("matrices are written, read and solved, with another realm's arrays", async () => {
  const { matrix, rhs } = ldg.assemble(ldg.createMesh({ cells: [4, 4] }), { degree: 1, source: 1 });
  await io.writeMatrix(at('A.npz'), matrix);
  const b = await io.readVector(at('b.txt', Buffer.from(`\ufeff${rhs.join('\n')}`, 'utf16le')));
  const read = await io.readMatrix(at('A.npz'));
  const foreign = { ...read, values: Float64Array.from(read.values) };
  const { x } = ldg.createMatrixSolver({ matrix: foreign }).solve(Float64Array.from(b));
  expect([...x]).toEqual([...ldg.createMatrixSolver({ matrix }).solve(rhs).x]);
});
