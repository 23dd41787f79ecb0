// Compiles assembly/ and embeds the result as a TypeScript module, so that users load no separate file.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';
import { compress } from 'lzma1';
import FunctionOrderTransform from './function-order-transform.js';
import KeepApartTransform from './keep-apart-transform.js';
import LayoutTransform from './layout-transform.js';
import { checkStandIns } from './multiply-adds.js';
import UnrollTransform from './unroll-transform.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

async function compile() {
  const files = {};
  const layouts = new LayoutTransform();
  const { error } = await asc.main(
    ['--config', 'asconfig.json', '--outFile', 'out.wasm', '--textFile', 'out.wast'],
    {
      stderr: process.stderr,
      transforms: [UnrollTransform, KeepApartTransform, FunctionOrderTransform, layouts],
      writeFile: (name, contents) => void (files[name] = contents),
    },
  );
  if (error) throw error;
  return { binary: Buffer.from(files['out.wasm']), text: files['out.wast'], layouts: layouts.source };
}

/** That of assembly/unpack.ts, which is not packed. */
async function compileUnpacker() {
  const { options } = JSON.parse(readFileSync('asconfig.json', 'utf8'));
  let binary;
  const { error } = await asc.main(['--config', 'unpacker.json', '--outFile', 'out.wasm'], {
    stderr: process.stderr,
    readFile: (name) =>
      name === 'unpacker.json'
        ? JSON.stringify({ entries: ['assembly/unpack.ts'], options: { ...options, shrinkLevel: 1 } })
        : readFileSync(name, 'utf8'),
    writeFile: (_, contents) => void (binary = Buffer.from(contents)),
  });
  if (error) throw error;
  return binary;
}

/** The flags of the memory's limits follow its import name and kind. */
function sharedFlagAt(binary) {
  const memoryImport = Buffer.from('\x03env\x06memory\x02', 'latin1');
  const at = binary.indexOf(memoryImport) + memoryImport.length;
  if (binary[at] !== 1) throw new Error('the kernels do not import an unshared memory with a maximum');
  return at;
}

const { binary, text, layouts } = await compile();
const unpacker = await compileUnpacker();
checkStandIns(binary, text);
const packed = Buffer.from(compress(binary, 9));
writeFileSync(
  'src/runtime/binary.generated.ts',
  `// Generated from assembly/ by build/compile-kernels.js.
export const BINARY_BYTES: number = ${binary.length};
/** The binary, packed by LZMA. */
export const PACKED: string = '${packed.toString('base64')}';
export const SHARED_FLAG_AT: number = ${sharedFlagAt(binary)};
export const UNPACKER: string = '${unpacker.toString('base64')}';
export const UNPACKER_SHARED_FLAG_AT: number = ${sharedFlagAt(unpacker)};
`,
);
writeFileSync(
  'src/runtime/layouts.generated.ts',
  `// Generated from assembly/ by build/compile-kernels.js.\n${layouts}`,
);
