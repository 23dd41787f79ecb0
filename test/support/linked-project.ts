import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

/** A folder in and below which 'ldg-multigrid' is the built package. It lasts as long as the test file. */
export function linkedProject(): string {
  const folder = mkdtempSync(join(tmpdir(), 'ldg-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(process.cwd(), join(folder, 'node_modules/ldg-multigrid'), 'junction');
  return folder;
}
