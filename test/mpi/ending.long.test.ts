import { describe, expect, it } from 'vitest';
import { HAS_MPI, LAUNCHERS, runScript } from '../support/mpi.js';
import { expectOneFailure, SOON, START } from './jobs.js';

// The message is in no line of the script, which a stack trace may quote.
const THROW = "(() => { throw new Error('out of' + ' luck') })()";

describe.skipIf(!HAS_MPI)('the end of a job', () => {
  describe.each(LAUNCHERS)('under $name', (launcher) => {
    const run = (body: string) => runScript(launcher, 3, START + body, SOON);

    it('waits for a rank that has more to do', async () => {
      const job = await run("solve(); if (rank === 1) setTimeout(() => console.log('late'), 4000);");
      expect(job).toMatchObject({ status: 0, stdout: 'late\n', stderr: '' });
    });

    it.each([
      ['on all ranks', `${THROW};`],
      ['on one rank, while the others solve', `if (rank === 1) ${THROW}; solve();`],
      ['on one rank, after the others have ended', `if (rank === 2) setTimeout(() => ${THROW}, 300);`],
      ['in a callback on one rank', `solve(() => (rank === 1 ? ${THROW} : 1));`],
      ['on two ranks, while the third never calls', `if (rank > 0) ${THROW}; for (;;);`],
    ])('prints once an error that is thrown %s', async (_, body) => {
      const job = await run(body);
      expectOneFailure(job, 1, 'out of luck');
      expect(job.stderr).not.toContain('Every rank must');
    });

    it('leaves an error to the handler of the program', async () => {
      const job = await run(`process.on('uncaughtException', () => undefined); if (rank === 1) ${THROW};`);
      expect(job).toMatchObject({ status: 0, stderr: '' });
    });

    it.each([
      ['ends early', 'if (rank !== 1) solve();', 1],
      ['exits with a status', 'if (rank === 1) process.exit(6); solve();', 6],
      ['exits in a callback', 'solve(() => (rank === 1 ? process.exit(0) : 1));', 1],
    ])('fails the calls of the others if a rank %s', async (_, body, status) => {
      expectOneFailure(await run(body), status, 'rank 1 is at the end of the program');
    });

    it('fails if a rank is killed', async () => {
      const job = await run("solve(() => (rank === 1 ? process.kill(process.pid, 'SIGKILL') : 1));");
      expect(job.status).not.toBe(0);
    });
  });
});
