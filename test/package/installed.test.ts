import { cpSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { publint } from 'publint';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../io/scratch.js';
import { HAS_MPI, LAUNCHERS, runOnRanks } from '../support/mpi.js';
import { run } from './run.js';
import { makeSources } from './sources.js';

const scratch = scratchFolder();
const tool = (name: string) => resolve('node_modules/.bin', name);
let sources: ReturnType<typeof makeSources>;

beforeAll(() => {
  sources = makeSources(scratch('source'));
});

it('satisfies publint', async () => {
  const tarball = new Uint8Array(readFileSync(sources.tarball)).buffer;
  expect((await publint({ pack: { tarball }, strict: true })).messages).toEqual([]);
});

it('satisfies @arethetypeswrong/cli', () => {
  expect(run(scratch('.'), tool('attw'), sources.tarball, '--format', 'ascii')).toContain(
    'No problems found',
  );
});

describe.each(['tarball', 'gitUrl'] as const)('installed from the %s', (source) => {
  const project = scratch(source);
  const installed = 'node_modules/ldg-multigrid';
  const node = (file: string) => run(project, process.execPath, file);

  beforeAll(() => {
    cpSync('test/package/consumer', project, { recursive: true });
    run(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', sources[source]);
  });

  it('passes tsc, and solves through import and require', () => {
    expect(run(project, tool('tsc'))).toBe('');
    expect(node('out/import.mjs')).toBe('0.160000\n');
    expect(node('out/require.cjs')).toBe('0.0737\n');
  });

  it('loads every entry point both ways', () => {
    const counts: Record<string, number[]> = JSON.parse(node('subpaths.mjs'));
    expect(counts).toHaveProperty(['ldg-multigrid/io']);
    expect(counts).toHaveProperty(['ldg-multigrid/mpi']);
    for (const [name, [imported, required]] of Object.entries(counts)) {
      expect(imported, name).toBeGreaterThan(0);
      expect(required, name).toBe(imported);
    }
  });

  it.skipIf(!HAS_MPI)('solves on two ranks through import and require', async () => {
    for (const file of ['out/mpi.mjs', 'out/mpi.cjs']) {
      const job = await runOnRanks(LAUNCHERS[0], 2, [process.execPath, file], { cwd: project });
      expect(job).toMatchObject({ status: 0, stdout: '2 0.0737\n' });
    }
  });

  it('solves through the command', () => {
    const problem = `${installed}/examples/problems/sine-square.json`;
    const command = join(project, 'node_modules/.bin/ldg-multigrid');
    const report = JSON.parse(run(project, command, 'solve', problem, '--json'));
    expect(report.stop).toBe('tolerance');
    expect(report.l2Error).toBeLessThan(1e-6);
  });

  it.each([
    ["export * from 'ldg-multigrid'", 'index.js'],
    ["module.exports = require('ldg-multigrid')", 'index.cjs'],
  ])('%s pulls in one file, of at most 200 kB gzipped', async (contents, file) => {
    const { metafile } = await build({
      stdin: { contents, resolveDir: project },
      absWorkingDir: project,
      bundle: true,
      format: 'esm',
      write: false,
      metafile: true,
    });
    const core = `${installed}/dist/${file}`;
    expect(Object.keys(metafile.inputs)).toEqual([core, '<stdin>']);
    expect(gzipSync(readFileSync(join(project, core))).length).toBeLessThanOrEqual(200_000);
  });
});
