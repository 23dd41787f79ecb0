// Compiles assembly/ and embeds the result as a TypeScript module, so that users load no separate file.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';
import { delta } from './binary-delta.js';
import UnrollTransform from './unroll-transform.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

async function compile(flags) {
  let binary;
  const { error } = await asc.main(['--config', 'asconfig.json', '--outFile', 'kernels.wasm', ...flags], {
    stderr: process.stderr,
    transforms: [UnrollTransform],
    writeFile: (_, contents) => void (binary = contents),
  });
  if (error) throw error;
  return Buffer.from(binary);
}

/** The flags of the memory's limits follow its import name and kind. */
function sharedFlagAt(binary) {
  const memoryImport = Buffer.from('\x03env\x06memory\x02', 'latin1');
  const at = binary.indexOf(memoryImport) + memoryImport.length;
  if (binary[at] !== 1) throw new Error('the kernels do not import an unshared memory with a maximum');
  return at;
}

const binaries = [await compile([]), await compile(['--enable', 'relaxed-simd'])];
// In full, the second binary would take the core past the 500 kB at which Vite warns of a large chunk.
writeFileSync(
  'src/wasm/binary.generated.ts',
  `// Generated from assembly/ by build/compile-kernels.js.
export const SIMD_BINARY: string = '${binaries[0].toString('base64')}';
export const RELAXED_PARTS: (string | number[])[] = ${JSON.stringify(delta(...binaries))};
export const SHARED_FLAG_AT: readonly number[] = ${JSON.stringify(binaries.map(sharedFlagAt))};
`,
);
