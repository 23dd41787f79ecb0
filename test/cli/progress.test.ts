import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Progress } from '../../src/cli/progress.js';

function draw(terminal: { isTTY: boolean; columns?: number }): string[] {
  const writes: string[] = [];
  const progress = new Progress({ ...terminal, write: (text) => writes.push(text.replace('\r\x1b[K', '')) });
  progress.showIteration(4, 1e-5, 1e-10);
  progress.clear();
  return writes;
}

beforeEach(() => void vi.stubEnv('TERM', 'xterm'));
afterEach(() => void vi.unstubAllEnvs());

it('fills the bar by digits gained, then erases it', () => {
  expect(draw({ isTTY: true })).toEqual(['[##########----------] iteration 4, residual 1.0e-5', '']);
});

it('fits a narrow terminal', () => expect(draw({ isTTY: true, columns: 10 })[0]).toHaveLength(9));

it('writes nothing to a pipe', () => expect(draw({ isTTY: false })).toEqual([]));
