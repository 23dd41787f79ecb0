// Paths are relative to the package's root.
import { readFileSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { dts } from 'rollup-plugin-dts';
import esbuild from 'rollup-plugin-esbuild';
import { compact } from './compact.js';
import { shareInternals } from './core-internals.js';

const CORE = resolve('src/index.ts');
const MPI = resolve('src/mpi/index.ts');

const transpile = () => esbuild({ target: 'es2022' });
const isPackage = (id) => !id.startsWith('.') && !isAbsolute(id);
const declarations = () => dts({ compilerOptions: { stripInternal: true } });

const SHARED_BUNDLES = new Map([
  [CORE, './index.js'],
  [resolve('src/output/index.ts'), './output.js'],
  [resolve('src/shapes/index.ts'), './shapes.js'],
  [MPI, './mpi.js'],
]);
const COMMONJS_PATHS = Object.fromEntries(
  Array.from(SHARED_BUNDLES.values(), (path) => [path, path.replace(/js$/, 'cjs')]),
);

/** Leaves imports of these entries to their own bundles, so that there is one copy of each class. */
const importSharedBundles = {
  name: 'import-shared-bundles',
  async resolveId(source, importer) {
    const resolved = await this.resolve(source, importer);
    const id = importer && SHARED_BUNDLES.get(resolved?.id);
    return id ? { id, external: true } : resolved;
  },
};

/** The code and the types of `ldg-multigrid/<name>`, each as an ES module and as CommonJS. */
const subpath = (name) =>
  [
    { plugin: transpile, es: 'js', cjs: 'cjs', cjsFormat: 'cjs' },
    { plugin: declarations, es: 'd.ts', cjs: 'd.cts', cjsFormat: 'es' },
  ].map(({ plugin, es, cjs, cjsFormat }) => ({
    input: resolve(`src/${name}/index.ts`),
    external: isPackage,
    makeAbsoluteExternalsRelative: false,
    plugins: [importSharedBundles, plugin()],
    output: [
      { file: `dist/${name}.${es}`, format: 'es' },
      { file: `dist/${name}.${cjs}`, format: cjsFormat, interop: 'auto', paths: COMMONJS_PATHS },
    ],
  }));

const { lend, borrow } = await shareInternals(CORE, SHARED_BUNDLES.get(CORE), MPI, [transpile()]);
const [mpiCode, mpiTypes] = subpath('mpi');

// The core's dependency is inlined, with its licence, so that a browser can load the bundle as it is.
const banner = `/*! Includes fastest-levenshtein.\n\n${readFileSync('node_modules/fastest-levenshtein/LICENSE.md', 'utf8')}*/`;

export default [
  {
    input: CORE,
    plugins: [declarations()],
    output: [
      { file: 'dist/index.d.ts', format: 'es' },
      { file: 'dist/index.d.cts', format: 'es' },
    ],
  },
  mpiTypes,
  {
    input: CORE,
    plugins: [transpile(), lend, nodeResolve({ browser: true }), compact()],
    output: [
      { file: 'dist/index.js', format: 'es', banner },
      { file: 'dist/index.cjs', format: 'cjs', banner },
    ],
  },
  { ...mpiCode, plugins: [borrow, transpile(), compact()] },
  ...subpath('shapes'),
  ...subpath('output'),
  ...subpath('io'),
  {
    input: resolve('src/cli/main.ts'),
    external: isPackage,
    makeAbsoluteExternalsRelative: false,
    plugins: [importSharedBundles, transpile()],
    output: [{ file: 'dist/cli.js', format: 'es', banner: '#!/usr/bin/env node' }],
  },
  // The Python package's child process. Node starts CommonJS sooner.
  ...['main', 'reader'].map((name) => ({
    input: resolve(`src/python/${name}.ts`),
    external: isPackage,
    makeAbsoluteExternalsRelative: false,
    plugins: [importSharedBundles, transpile()],
    output: [
      { file: `dist/python-${name}.cjs`, format: 'cjs', paths: COMMONJS_PATHS, dynamicImportInCjs: false },
    ],
  })),
];
