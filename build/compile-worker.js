// Bundles the program of a worker thread and embeds it as text, so that users load no separate file.
import { writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

export const WORKER_MODULE = 'src/runtime/worker.generated.ts';

export function compileWorker() {
  const { outputFiles } = buildSync({
    entryPoints: ['src/runtime/worker.ts'],
    bundle: true,
    minify: true,
    format: 'cjs',
    platform: 'node',
    target: 'es2022',
    write: false,
  });
  writeFileSync(
    WORKER_MODULE,
    `// Generated from worker.ts by build/compile-worker.js.
export const WORKER_SOURCE: string = ${JSON.stringify(outputFiles[0].text)};
`,
  );
}
