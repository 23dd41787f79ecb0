import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fileWith } from '../cli/command.js';
import { scratchFolder } from '../io/scratch.js';
import { HAS_MPI, LAUNCHERS, runCommand } from '../support/mpi.js';
import { occurrences } from './jobs.js';

describe.skipIf(!HAS_MPI)('solve --mpi', () => {
  describe.each(LAUNCHERS)('under $name', (launcher) => {
    const path = scratchFolder();

    it('prints one summary, and writes a piece per rank', async () => {
      const args = ['solve', path('p.json', fileWith({ source: 1 })), '--mpi', '--out', path('u.pvtu')];
      const { status, stdout, stderr } = await runCommand(launcher, 2, args);
      expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
      expect(stdout).toMatch(/^Unknowns +2,304$[^]*^Ranks +2$/m);
      expect(occurrences(stdout, 'Unknowns')).toBe(1);
      expect(readdirSync(path('.'))).toEqual(['p.json', 'u.pvtu', 'u_0.vtu', 'u_1.vtu']);
    });
  });
});
