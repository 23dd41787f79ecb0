import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { hasModule } from '../io/python.js';
import { scratchFolder } from '../io/scratch.js';
import { readWithVtk } from '../output/read-pvtu.js';
import { HAS_MPI, LAUNCHERS, runScript } from '../support/mpi.js';
import { expectOneFailure, SOON, START } from './jobs.js';

const path = scratchFolder();
let folders = 0;

const contentsOf = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'latin1')]));

/** Has rank 1 do `action` in place of a function of Node's. */
const sabotage = (module: string, name: string, action: string) => `
  if (rank === 1) {
    (await import('${module}')).default.${name} = (...args) => ${action};
    (await import('node:module')).syncBuiltinESMExports();
  }`;
const FULL = "Object.assign(new Error(), { code: 'ENOSPC' })";

describe.skipIf(!HAS_MPI)('writeSolution', () => {
  describe.each(LAUNCHERS)('under $name', (launcher) => {
    const newFolder = () => {
      mkdirSync(path(String(++folders)));
      return path(String(folders));
    };
    const run = (folder: string, ranks: number, body: string) =>
      runScript(launcher, ranks, `${START} process.chdir(${JSON.stringify(folder)}); ${body}`, SOON);
    const withOldSet = async () => {
      const folder = newFolder();
      await run(folder, 3, "await writeSolution('u.pvtu', solve(2));");
      expect(readdirSync(folder)).toEqual(['u.pvtu', 'u_0.vtu', 'u_1.vtu', 'u_2.vtu']);
      return { folder, old: contentsOf(folder) };
    };

    it.skipIf(!hasModule('vtkmodules')).each([[[7, 5]], [[2, 1]]])(
      'writes on three ranks what one writes, for %j cells',
      async (cells) => {
        const body = `const u = solve((x, y) => 1 + x * y, [${cells}]);
          await Promise.all(['u.pvtu', 'u.csv', 'u.png'].map((name) => writeSolution(name, u, { resolution: 9 })));`;
        const [one, three] = [newFolder(), newFolder()];
        expect(await run(one, 1, body)).toMatchObject({ status: 0, stderr: '' });
        expect(await run(three, 3, body)).toMatchObject({ status: 0, stderr: '' });
        expect(readdirSync(three)).toEqual(['u.csv', 'u.png', 'u.pvtu', 'u_0.vtu', 'u_1.vtu', 'u_2.vtu']);
        const near = (value: number) => expect.closeTo(value, 5);
        const grid = readWithVtk(join(one, 'u.pvtu'));
        expect(readWithVtk(join(three, 'u.pvtu'))).toEqual({
          ...grid,
          complaints: '',
          sums: grid.sums.map(near),
        });
        const samples = (folder: string) => contentsOf(folder)['u.csv'].split(/[,\n]/).slice(3).map(Number);
        expect(samples(three)).toEqual(samples(one).map(near));
      },
    );

    it('keeps the old set if one rank cannot write, and tells every rank', async () => {
      const { folder, old } = await withOldSet();
      const body = `${sabotage('node:fs', 'fsync', `args[1](${FULL})`)}
        await writeSolution('u.pvtu', solve()).catch(({ name, message }) => console.log(name + ': ' + message));`;
      const { stdout } = await run(folder, 3, body);
      expect(stdout).toBe('FileError: u_1.vtu: the disk is full (on rank 1)\n'.repeat(3));
      expect(contentsOf(folder)).toEqual(old);
    });

    it('leaves no index and no new piece if one rank cannot rename', async () => {
      const { folder, old } = await withOldSet();
      const body = `${sabotage('node:fs/promises', 'rename', `Promise.reject(${FULL})`)}
        await writeSolution('u.pvtu', solve());`;
      expectOneFailure(await run(folder, 3, body), 1, 'FileError: u_1.vtu');
      expect(contentsOf(folder)).toEqual({ 'u_1.vtu': old['u_1.vtu'] });
    });

    it('keeps the old set if a rank is killed while it writes', async () => {
      const { folder, old } = await withOldSet();
      const body = `${sabotage('node:fs', 'fsync', "process.kill(process.pid, 'SIGKILL')")}
        await writeSolution('u.pvtu', solve());`;
      expect((await run(folder, 3, body)).status).not.toBe(0);
      const visible = Object.entries(contentsOf(folder)).filter(([name]) => !name.startsWith('.'));
      expect(Object.fromEntries(visible)).toEqual(old);
    });

    it.each([
      ['is killed', "process.kill(process.pid, 'SIGKILL')"],
      ['throws', 'undefined.value'],
    ])('writes nothing if a rank %s in a callback', async (_, action) => {
      const folder = newFolder();
      const job = await run(
        folder,
        3,
        `await writeSolution('u.pvtu', solve(() => (rank === 1 ? ${action} : 1)));`,
      );
      expect(job.status).not.toBe(0);
      expect(readdirSync(folder)).toEqual([]);
    });
  });
});
