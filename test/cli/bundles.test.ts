import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

const SOLVE = 'ldg.solvePoisson(ldg.createMesh({ cells: [4, 4] }), { degree: 2, source: 1 }).report.unknowns';

it.each([
  ['module', "import * as ldg from 'ldg-multigrid'"],
  ['commonjs', "const ldg = require('ldg-multigrid')"],
])('loads by its name as %s', (type, load) => {
  const args = [`--input-type=${type}`, '--eval', `${load}; process.stdout.write(String(${SOLVE}))`];
  expect(execFileSync(process.execPath, args, { encoding: 'utf8' })).toBe('144');
});

it('keeps the names of its classes and functions', async () => {
  const exported = Object.entries(await import('../../dist/index.js'));
  expect(exported.map(([, value]) => value.name)).toEqual(exported.map(([name]) => name));
});

it.each(['dist/index.d.ts', 'dist/index.d.cts'])('has types in %s', (path) => {
  expect(readFileSync(path, 'utf8')).toMatch(/declare (function|const) solvePoisson/);
});

it('keeps the core free of imports, and the command free of the core', () => {
  expect(readFileSync('dist/index.js', 'utf8')).not.toMatch(/(^|[;}])import[ {*"']/m);
  const command = readFileSync('dist/cli.js', 'utf8');
  expect(command).toContain("from './index.js'");
  expect(command).not.toMatch(/WebAssembly|class InputError/);
});

it.each([
  ['module', "import * as io from 'ldg-multigrid/io'"],
  ['commonjs', "const io = require('ldg-multigrid/io')"],
])('loads the readers as %s', (type, load) => {
  const read =
    "io.readProblemFile('examples/problems/sine-square.json').then((file) => console.log(typeof file.exact))";
  const args = [`--input-type=${type}`, '--eval', `${load}; ${read}`];
  expect(execFileSync(process.execPath, args, { encoding: 'utf8' })).toBe('function\n');
});

it.each([
  ['module', "import * as ldg from 'ldg-multigrid'; import * as output from 'ldg-multigrid/output'"],
  ['commonjs', "const ldg = require('ldg-multigrid'), output = require('ldg-multigrid/output')"],
])("loads the output as %s, with the core's own error class", (type, load) => {
  const fail = 'try { output.toVtu() } catch (error) { console.log(error instanceof ldg.InputError) }';
  const args = [`--input-type=${type}`, '--eval', `${load}; ${fail}`];
  expect(execFileSync(process.execPath, args, { encoding: 'utf8' })).toBe('true\n');
});

it('keeps what the output layer sees out of the published types', () => {
  expect(readFileSync('dist/index.d.ts', 'utf8')).not.toContain('SolutionView');
});

it('publishes no augmentation of an internal module, which needs the mark @internal', () => {
  for (const name of ['index', 'mpi'])
    expect(readFileSync(`dist/${name}.d.ts`, 'utf8')).not.toContain('declare module');
});

it('leaves MPI to a bundle of its own, which holds none of the core and is loaded only on demand', () => {
  const text = (name: string) => readFileSync(`dist/${name}`, 'utf8');
  for (const name of ['index.js', 'index.cjs', 'shapes.js', 'output.js', 'io.js', 'cli.js'])
    expect(text(name), name).not.toMatch(/koffi|MPI_Init|from ?['"]\.\/mpi/);
  for (const name of ['mpi.js', 'mpi.cjs']) {
    expect(text(name)).toContain('import("koffi")');
    expect(text(name)).not.toMatch(/new WebAssembly|class InputError|(from|require\()"koffi/);
  }
});

it('stays strict as CommonJS', () => {
  for (const name of ['index', 'mpi'])
    expect(readFileSync(`dist/${name}.cjs`, 'utf8')).toMatch(/^"use strict"/);
});
