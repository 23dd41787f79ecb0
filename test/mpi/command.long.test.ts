import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { npyBytes } from '../../src/output/npy.js';
import { COMMAND, fileWith, run } from '../cli/command.js';
import { scratchFolder } from '../io/scratch.js';
import { HAS_MPI, LAUNCHERS, runCommand, runOnRanks } from '../support/mpi.js';
import { expectOneFailure, occurrences, SOON } from './jobs.js';

const LIBRARIES: Record<string, string> = { 'Open MPI': 'libmpi.so.40', MPICH: 'libmpich.so.12' };

describe.skipIf(!HAS_MPI)('--mpi', () => {
  describe.each(LAUNCHERS)('under $name', (launcher) => {
    const path = scratchFolder();
    const problem = path('p.json', fileWith({ source: 1 }));
    const options = { ...SOON, cwd: path('.') };
    const ldg = (...args: string[]) => runCommand(launcher, 3, [...args, '--mpi'], options);
    /** Each rank first runs some Bash, in which $RANK is its number. */
    const ldgAfter = (script: string, ...args: string[]) => {
      const first = `RANK=$OMPI_COMM_WORLD_RANK$PMI_RANK; ${script}; exec "$@"`;
      return runOnRanks(launcher, 3, ['bash', '-c', first, 'bash', ...COMMAND, ...args, '--mpi'], options);
    };

    it('sends samples to standard output once, and the report to standard error', async () => {
      const { status, stdout, stderr } = await ldg(
        'solve',
        problem,
        '--json',
        '--out',
        '-',
        '--resolution',
        '3',
      );
      expect(status).toBe(0);
      expect(stdout.trim().split('\n')).toHaveLength(10);
      expect(JSON.parse(stderr)).toMatchObject({ ranks: 3, unknowns: 2304 });
    });

    it('finds an effective coefficient, and warns once', async () => {
      const labels = Float64Array.from({ length: 144 }, (_, at) => Number(at % 7 === 0));
      const args = [
        'effective',
        path('scan.npy', npyBytes('<f8', [12, 12], [labels])),
        '--axis',
        'x',
        '--json',
      ];
      args.push('--phase', '0=1', '--phase', '9=1');
      const { stdout, stderr } = await ldg(...args);
      expect(JSON.parse(stdout).value).toBeCloseTo(JSON.parse(run(args).stdout).value, 6);
      expect(occurrences(stderr, 'is on no voxel')).toBe(1);
    });

    it('solves a matrix', async () => {
      const args = run(['export', problem, '--dir', path('system')])
        .stdout.trim()
        .split(' ')
        .slice(1, -2);
      const { status, stdout } = await ldg(...args, '--out', path('x3.txt'));
      expect([status, occurrences(stdout, 'Unknowns')]).toEqual([0, 1]);
      run([...args, '--out', path('x1.txt')]);
      const [one, three] = ['x1.txt', 'x3.txt'].map((name) =>
        readFileSync(path(name), 'utf8').split('\n').map(Number),
      );
      expect(three).toEqual(one.map((value) => expect.closeTo(value, 7)));
    });

    it('gives the status 1, one summary and no file if it does not converge', async () => {
      const job = await ldg(
        'solve',
        path('slow.json', fileWith({ source: 1 }, { maxIterations: 1 })),
        '--out',
        'slow.pvtu',
      );
      expectOneFailure(job, 1, 'error: ');
      expect(occurrences(job.stdout, 'Unknowns')).toBe(1);
      expect(existsSync(path('slow.pvtu'))).toBe(false);
    });

    it.each([
      [['--colour'], "unknown option '--colour'"],
      [['--out', 'u.vtu'], 'write .pvtu instead'],
      [['--out', 'nowhere/u.png'], 'there is no directory nowhere'],
      [['--out', 'blocked.pvtu'], 'blocked_2.vtu: this is a directory, not a file (on rank 2)'],
    ])('refuses %j before it solves', async (flags, message) => {
      mkdirSync(path('blocked_2.vtu'), { recursive: true });
      const job = await ldg('solve', problem, ...flags);
      expectOneFailure(job, 2, message);
      expect(job.stdout).toBe('');
    });

    it.each([
      ['-', '<stdin>: every rank reads the input'],
      [path('typo.json', fileWith({ sorce: 1 })), "did you mean 'source'?"],
      [path('corner.json', fileWith({ source: 'x > 0.9 && y > 0.9 ? 1/0 : 1' })), 'problem.source'],
      [
        path('adapt.json', JSON.stringify({ ...JSON.parse(fileWith({ source: 1 })), adapt: {} })),
        'adapt.json:',
      ],
    ])('refuses the problem %#', async (file, message) => {
      expectOneFailure(await ldg('solve', file), 2, message);
    });

    it('reports a file that only one rank cannot read', async () => {
      mkdirSync(path('elsewhere'));
      const job = await ldgAfter('[ $RANK = 1 ] && cd elsewhere', 'solve', 'p.json');
      expectOneFailure(job, 2, 'p.json: no such file (on rank 1)');
    });

    it.each(['true', '[ $RANK = 0 ]', '[ $RANK = 1 ]'])(
      'reports once a library that is missing if %s',
      async (test) => {
        const job = await ldgAfter(`${test} && export LDG_MULTIGRID_MPI=/no/libmpi.so`, 'solve', problem);
        expectOneFailure(job, 2, 'install the package');
      },
    );

    it.skipIf(LAUNCHERS.length < 2)("notices the other launcher's library", async () => {
      const other = LIBRARIES[LAUNCHERS.find((each) => each !== launcher)!.name];
      const script = `export LDG_MULTIGRID_MPI=${other} OMPI_MCA_btl=self OMPI_MCA_pml=ob1 UCX_TLS=self,sm`;
      const job = await ldgAfter(script, 'solve', problem);
      expectOneFailure(job, 2, `started 3 processes, but ${other} sees each as alone`);
    });

    it.skipIf(process.platform !== 'linux')('keeps its rank when it restarts under ulimit -v', async () => {
      const { stdout } = await ldgAfter('ulimit -v 8000000', 'solve', problem, '--json');
      expect(JSON.parse(stdout).ranks).toBe(3);
    });
  });
});
