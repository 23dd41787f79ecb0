// A Rollup plugin that minifies the core, which is parsed at every start, and the bundle that shares its internals.
import terser from '@rollup/plugin-terser';
import { internalNames } from './internal-names.js';
import { shortName } from './short-names.js';

/** The packed kernels: by far the longest word. */
const PACKED = /"[\w+/=]{20000,}"/;
const PACKED_NAME = 'packedKernels';

let renamed;

function minifier() {
  // The public types must have been written by now.
  renamed ??= internalNames(['dist/index.d.ts', 'dist/mpi.d.ts']);
  const regex = new RegExp(`^(${[...renamed.keys()].join('|')})$`);
  const props = Object.fromEntries(Array.from(renamed, ([name, short]) => [`$${name}`, short]));
  return terser({
    ecma: 2022,
    // Public calls and errors keep their names, for stack traces.
    keep_classnames: /Error$|^(DgSolution|TooLarge)$/,
    keep_fnames: /^(solve|create|assemble$|effective|measure|start|stop)/,
    // `internalNames` knows which of the host's names are in use. Terser would spare all that any browser has.
    mangle: { properties: { regex, builtins: true }, nth_identifier: { get: shortName } },
    nameCache: { props: { props } },
    // Inlining would change what the engine optimises.
    compress: { inline: false, reduce_funcs: false, passes: 2, lhs_constants: false },
    // Lines are short because Node prints that of an error.
    format: { semicolons: false, max_line_len: 2000 },
  });
}

export const compact = () => ({
  name: 'compact',
  async renderChunk(code, ...rest) {
    const packed = PACKED.exec(code)?.[0];
    // With one keyword for all declarations, neighbours merge.
    const source = code.replace(PACKED, PACKED_NAME).replace(/^(\s*(?:for \()?)const /gm, '$1let ');
    const small = await minifier().renderChunk(source, ...rest);
    if (!packed) return small;
    // Amid the code they would cost gzip 1.3 kB more: it would lose sight of what came before, and mix two alphabets twice.
    const strict = /^"use strict"[;\n]/m.exec(small)?.[0] ?? '';
    return `${strict}let ${PACKED_NAME}=${packed};\n${small.replace(strict, '')}`;
  },
});
