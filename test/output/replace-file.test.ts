import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { buildSync } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';
import { writeWhole } from '../../src/io/write-whole.js';
import { scratchFolder } from '../io/scratch.js';

const at = scratchFolder();
const read = (path: string) => fs.readFileSync(path, 'utf8');
const isRoot = process.getuid?.() === 0;
const NOBODY = 65534;

/** Runs a program in a new folder that holds the file `x`. */
function runProgram(body: string, mode = 0o777) {
  const cwd = fs.mkdtempSync(at('run-'));
  fs.writeFileSync(`${cwd}/x`, 'old');
  fs.chmodSync(cwd, mode);
  const program = `const { writeWhole, checkDestination } = require(${JSON.stringify(at('write.cjs'))}); ${body}`;
  const { signal, stdout } = spawnSync(process.execPath, ['-e', program], { cwd, encoding: 'utf8' });
  return { signal, stdout, files: fs.readdirSync(cwd), x: read(`${cwd}/x`) };
}

beforeAll(() => {
  fs.chmodSync(at('.'), 0o755);
  buildSync({
    entryPoints: ['src/io/write-whole.ts'],
    bundle: true,
    platform: 'node',
    outfile: at('write.cjs'),
  });
});

describe.skipIf(process.platform === 'win32')('replacing a file', () => {
  it.each([0o600, 0o666, 0o750])('keeps the mode %i', async (mode) => {
    fs.chmodSync(at('mode', 'old'), mode);
    await writeWhole(at('mode'), ['new']);
    expect([read(at('mode')), fs.statSync(at('mode')).mode & 0o777]).toEqual(['new', mode]);
  });

  it.skipIf(!isRoot)('keeps the owner', async () => {
    fs.chownSync(at('owned', 'old'), NOBODY, NOBODY);
    await writeWhole(at('owned'), ['new']);
    expect(fs.statSync(at('owned'))).toMatchObject({ uid: NOBODY, gid: NOBODY });
  });

  it('refuses a read-only file', async () => {
    fs.chmodSync(at('locked', 'old'), 0o444);
    await expect(writeWhole(at('locked'), ['new'])).rejects.toThrow(/locked: the file is read-only/);
    expect(read(at('locked'))).toBe('old');
  });

  it('writes through dangling links as the system follows them', async () => {
    fs.mkdirSync(at('a/b'), { recursive: true });
    fs.symlinkSync('a/b', at('shortcut'));
    fs.symlinkSync('shortcut/../target', at('second'));
    fs.symlinkSync('second', at('first'));
    await writeWhole(at('first'), ['new']);
    expect([fs.readlinkSync(at('first')), read(at('a/target'))]).toEqual(['second', 'new']);
  });

  it('refuses a circle of links', async () => {
    fs.symlinkSync('circle', at('circle'));
    await expect(writeWhole(at('circle'), ['new'])).rejects.toThrow(/too many symbolic links/);
  });

  it.skipIf(!isRoot).each([
    ['y', 0o755, 0o666, /no file can be made in .*: permission denied/],
    ['x', 0o755, 0o666, /no file can be made in .*: permission denied/],
    ['x', 0o777, 0o644, /permission denied/],
    ['x', 0o1777, 0o666, /another user's/],
  ])(
    'tells another user beforehand that %s cannot be written (%#)',
    (name, folderMode, fileMode, message) => {
      const body = `fs.chmodSync('x', ${fileMode}); process.setgid(${NOBODY}); process.setuid(${NOBODY});
      checkDestination('${name}').catch((error) => console.log(error.message))`;
      expect(runProgram(body, folderMode)).toMatchObject({
        stdout: expect.stringMatching(message),
        files: ['x'],
      });
    },
  );

  const interrupted = (signal: string) =>
    `writeWhole('x', (function* () { yield 'n'; process.kill(process.pid, '${signal}'); yield* 'e'.repeat(50); })())`;

  it.each(['SIGTERM', 'SIGINT', 'SIGHUP'])('leaves only the old file after %s', (signal) => {
    expect(runProgram(interrupted(signal))).toMatchObject({ signal, files: ['x'], x: 'old' });
  });

  it.each([
    ['goes on', 'on', '', null, /^ne+$/],
    ['listens once and goes on', 'once', '', null, /^ne+$/],
    ['exits', 'on', 'process.exit()', null, /^old$/],
    ['raises it again', 'once', 'process.kill(process.pid)', 'SIGTERM', /^old$/],
  ])('leaves the signal to a program that %s', (_, listen, reaction, signal, content) => {
    const handler = `process.${listen}('SIGTERM', () => { console.log('heard'); ${reaction} });`;
    expect(runProgram(handler + interrupted('SIGTERM'))).toEqual({
      signal,
      stdout: 'heard\n',
      files: ['x'],
      x: expect.stringMatching(content),
    });
  });

  it('leaves no listeners behind', async () => {
    const listeners = () => process.eventNames().map((name) => [name, process.listenerCount(name)]);
    const before = listeners();
    await Promise.all(Array.from({ length: 20 }, (_, index) => writeWhole(at(`many-${index}`), ['new'])));
    expect(listeners()).toEqual(before);
  });
});
