// The two forms in which the package reaches a user. Both come from a copy, so the checkout's dist/ is left alone.
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { run } from './run.js';

/** Copies what git would commit, so that edits are tested before they are committed. */
function copyWorkTree(folder: string): void {
  const files = run('.', 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0');
  for (const file of files.filter(existsSync)) cpSync(file, join(folder, file));
}

export function makeSources(folder: string): { tarball: string; gitUrl: string } {
  copyWorkTree(folder);
  const git = (...args: string[]) =>
    run(folder, 'git', '-c', 'user.name=Test', '-c', 'user.email=test@example.invalid', ...args);
  git('init');
  git('add', '.');
  git('commit', '--no-gpg-sign', '--message', 'Work tree');

  // With the tools and the kernels at hand, packing has at most the bundles to build.
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
  const generated = ['binary', 'layouts', 'worker'].map((name) => `src/runtime/${name}.generated.ts`);
  for (const built of ['dist', ...generated]) cpSync(built, join(folder, built), { recursive: true });
  const tarball = run(folder, 'npm', 'pack', '--silent').trim();
  return { tarball: join(folder, tarball), gitUrl: `git+${pathToFileURL(folder)}` };
}
