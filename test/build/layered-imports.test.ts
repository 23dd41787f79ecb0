import { resolve } from 'node:path';
import { Linter } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, it } from 'vitest';
import { layeredImports } from '../../build/layered-imports.js';

/** The complaints if the file `path` of src/ held `code`, with the other files as they are. */
const lint = (path: string, code: string) =>
  new Linter().verify(
    code,
    {
      files: ['**/*.ts'],
      languageOptions: { parser: typescript.parser },
      plugins: { local: { rules: { layers: layeredImports } } },
      rules: { 'local/layers': 'error' },
    },
    resolve('src', path),
  );

it.each([
  ['multigrid/new.ts', '../backends/backend.js', undefined],
  ['multigrid/new.ts', '../backends/stencil/levels.js', 'backend'],
  ['krylov/new.ts', '../backends/stencil/operator.js', 'backend'],
  ['solvers/new.ts', '../backends/stencil/levels.js', undefined],
  ['mesh/new.ts', '../forms/faces.js', 'upward'],
  ['cli/new.ts', '../mesh/mesh.js', 'internal'],
  ['cli/new.ts', '../options/tables.js', undefined],
  ['python/new.ts', '../solvers/report.js', 'internal'],
  ['io/new.ts', 'node:fs', undefined],
  ['mpi/new.ts', '../mesh/mesh.js', undefined],
  ['mpi/new.ts', 'node:v8', undefined],
  ['mpi/new.ts', '../io/file-error.js', 'upward'],
  ['solvers/new.ts', '../mpi/world.js', 'upward'],
  ['io/new.ts', '../mpi/index.js', 'mpi'],
  ['cli/new.ts', '../mpi/world.js', 'mpi'],
  ['elsewhere/new.ts', './other.js', 'unlisted'],
  ['mesh/grid.ts', './tree.js', 'circle'],
  ['mesh/tree.ts', './grid.js', undefined],
])('judges %s importing %s: %s', (path, specifier, complaint) => {
  for (const code of [
    `import { a } from '${specifier}';`,
    `import type { A } from '${specifier}';`,
    `export * from '${specifier}';`,
    `await import('${specifier}');`,
    `type A = import('${specifier}').A;`,
  ]) {
    expect(
      lint(path, code).map(({ messageId }) => messageId),
      code,
    ).toEqual(complaint ? [complaint] : []);
  }
});

it('lets the core name the type of a Node built-in, but not load it', () => {
  expect(lint('mesh/new.ts', "type Fs = typeof import('node:fs');")).toEqual([]);
  for (const code of ["import 'node:fs';", "await import('node:fs');"])
    expect(lint('mesh/new.ts', code)).toMatchObject([{ messageId: 'builtin' }]);
});

it('lets a command load mpi/ only when it needs it', () => {
  for (const code of ["await import('../mpi/index.js');", "import type { Mpi } from '../mpi/index.js';"])
    expect(lint('cli/new.ts', code)).toEqual([]);
  expect(lint('cli/new.ts', "import { startMpi } from '../mpi/index.js';")).toMatchObject([
    { messageId: 'mpi' },
  ]);
});

it('names every file of a long circle', () => {
  const [{ message }] = lint('forms/problem.ts', "import './fluxes.js';");
  expect(message).toMatch(/problem\.ts → \S*fluxes\.ts → \S+ → \S*problem\.ts\./);
});
