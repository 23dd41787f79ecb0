// Paths are relative to the package's root.
import { readFileSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { dts } from 'rollup-plugin-dts';
import esbuild from 'rollup-plugin-esbuild';

const CORE = resolve('src/index.ts');
const IO = resolve('src/io/index.ts');

const transpile = () => esbuild({ target: 'es2022' });
const isPackage = (id) => !id.startsWith('.') && !isAbsolute(id);

/** Leaves imports of the core to its own bundle, so that there is one copy of it and of its error classes. */
const importCoreBundle = {
  name: 'import-core-bundle',
  async resolveId(source, importer) {
    const resolved = await this.resolve(source, importer);
    return resolved?.id === CORE ? { id: './index.js', external: true } : resolved;
  },
};

// The core's one dependency is inlined, with its licence, so that a browser can load the bundle as it is.
const banner = `/*! Includes fastest-levenshtein.\n\n${readFileSync('node_modules/fastest-levenshtein/LICENSE.md', 'utf8')}*/`;

export default [
  {
    input: CORE,
    plugins: [transpile(), nodeResolve()],
    output: [
      { file: 'dist/index.js', format: 'es', banner },
      { file: 'dist/index.cjs', format: 'cjs', banner },
    ],
  },
  {
    input: CORE,
    plugins: [dts()],
    output: [
      { file: 'dist/index.d.ts', format: 'es' },
      { file: 'dist/index.d.cts', format: 'es' },
    ],
  },
  ...[
    { plugin: transpile, es: 'dist/io.js', cjs: 'dist/io.cjs', cjsFormat: 'cjs' },
    { plugin: dts, es: 'dist/io.d.ts', cjs: 'dist/io.d.cts', cjsFormat: 'es' },
  ].map(({ plugin, es, cjs, cjsFormat }) => ({
    input: IO,
    external: isPackage,
    makeAbsoluteExternalsRelative: false,
    plugins: [importCoreBundle, plugin()],
    output: [
      { file: es, format: 'es' },
      { file: cjs, format: cjsFormat, interop: 'auto', paths: { './index.js': './index.cjs' } },
    ],
  })),
  {
    input: resolve('src/cli/main.ts'),
    external: isPackage,
    makeAbsoluteExternalsRelative: false,
    plugins: [importCoreBundle, transpile()],
    output: [{ file: 'dist/cli.js', format: 'es', banner: '#!/usr/bin/env node' }],
  },
];
