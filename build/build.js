// Compiles the kernels and the worker, then bundles. With --if-stale, skips each step whose files are unchanged.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { compileWorker, WORKER_MODULE } from './compile-worker.js';
import { isFresh, runAndRemember } from './freshness.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function compileKernels() {
  // Standard output stays clear for the command that asked for the build, such as `npm pack --json`.
  execFileSync(process.execPath, ['build/compile-kernels.js'], {
    stdio: ['ignore', process.stderr, process.stderr],
  });
}

async function bundle() {
  const { rollup } = await import('rollup');
  const { default: configurations } = await import('./rollup.config.js');
  rmSync('dist', { recursive: true, force: true });
  for (const configuration of configurations) {
    const build = await rollup(configuration);
    for (const output of configuration.output) await build.write(output);
    await build.close();
  }
  chmodSync('dist/cli.js', 0o755);
}

const STEPS = [
  {
    name: 'kernels',
    inputs: ['assembly', 'asconfig.json', 'build', 'package-lock.json'],
    output: 'src/runtime/binary.generated.ts',
    run: compileKernels,
  },
  {
    name: 'worker',
    inputs: [
      'src/runtime/worker.ts',
      'src/runtime/task-board.ts',
      'src/runtime/kernels.ts',
      'build',
      'package-lock.json',
    ],
    output: WORKER_MODULE,
    run: compileWorker,
  },
  {
    name: 'bundles',
    inputs: ['src', 'build', 'tsconfig.json', 'package.json', 'package-lock.json'],
    output: 'dist',
    run: bundle,
  },
];

for (const step of STEPS) {
  if (process.argv.includes('--if-stale') && isFresh(step)) continue;
  console.error(`Building the ${step.name}`);
  await runAndRemember(step);
}
