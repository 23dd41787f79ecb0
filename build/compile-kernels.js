// Compiles assembly/ and embeds the result as a TypeScript module, so that users load no separate file.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';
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
  return Buffer.from(binary).toString('base64');
}

writeFileSync(
  'src/wasm/binary.generated.ts',
  `// Generated from assembly/ by build/compile-kernels.js.\nexport const SIMD_BINARY: string = '${await compile([])}';\n`,
);
