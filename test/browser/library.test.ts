import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { labelledNumbers } from '../examples/printed.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';
import { linkedProject } from '../support/linked-project.js';
import { serve } from './serve.js';

const ISOLATION = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};
/** From the Fourier series of the solution. */
const CENTRE = 0.07367135;

describe.skipIf(!chromiumPath)('in Chromium', () => {
  let browser: Browser;
  let build: SpawnSyncReturns<string>;
  const project = linkedProject();

  beforeAll(async () => {
    cpSync('test/browser/fixtures', project, { recursive: true });
    build = spawnSync(process.execPath, [resolve('node_modules/vite/bin/vite.js'), 'build'], {
      cwd: join(project, 'vite'),
      env: { ...process.env, NODE_ENV: 'production' },
      encoding: 'utf8',
    });
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  async function open(url: string) {
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    const complaints: string[] = [];
    page.on('pageerror', ({ message }) => complaints.push(message));
    page.on('console', (message) => complaints.push(message.text()));
    await page.goto(url);
    return { page, complaints };
  }

  it('Vite builds with no configuration and no warnings', () => {
    expect({ status: build.status, warnings: build.stderr }).toEqual({ status: 0, warnings: '' });
  });

  describe.each([
    ['from a script tag', '.', '/plain/index.html'],
    ['from a Vite build', 'vite/dist', '/index.html'],
  ])('%s', (_, root, path) => {
    async function solveIn(place: string, headers?: Record<string, string>) {
      const { page, complaints } = await open((await serve(join(project, root), headers)) + path);
      const result = await page.evaluate((place) => globalThis.solveIn[place](), place);
      expect(complaints).toEqual([]);
      expect(result.centre).toBeCloseTo(CENTRE, 7);
      return result;
    }

    it.each(['page', 'worker'])('an isolated %s solves on two threads', async (place) => {
      expect(await solveIn(place, ISOLATION)).toMatchObject({
        isolated: true,
        started: { threads: 2 },
        report: { threads: 2, warnings: [] },
      });
    });

    it.each(['page', 'worker'])(
      'a %s without isolation solves on one thread, and says why',
      async (place) => {
        const reason = expect.stringContaining('not cross-origin isolated');
        expect(await solveIn(place)).toMatchObject({
          isolated: false,
          started: { threads: 1, reason },
          report: { threads: 1, warnings: [reason] },
        });
      },
    );
  });

  it('says why there is no room for another solver, and has room once others are dropped', async () => {
    const { page } = await open(`${await serve('.')}/examples/plain-page.html`);
    const { refusal, unknowns } = await page.evaluate(`(async () => {
      const ldg = await import('/dist/index.js');
      const create = () => ldg.createPoissonSolver(ldg.createMesh({ cells: [2, 2] }), { degree: 1 });
      const solvers = [];
      try {
        while (solvers.length < 1000) solvers.push(create());
      } catch (error) {
        solvers.length = 0;
        return { refusal: String(error), unknowns: create().solve().report.unknowns };
      }
    })()`);
    expect(refusal).toMatch(/^InputError: .*no address space.*drop the solvers/);
    expect(unknowns).toBe(16);
  });

  it('the plain-page example prints and paints its solution', async () => {
    const { page, complaints } = await open(`${await serve('.')}/examples/plain-page.html`);
    expect(complaints).toEqual([]);
    const printed = labelledNumbers(await page.locator('pre').innerText());
    expect(printed['u at the centre']).toBeCloseTo(0.16, 6);
    expect(printed.iterations).toBeLessThanOrEqual(14);
    const [centre, corner] = await page
      .locator('canvas')
      .evaluate((canvas: HTMLCanvasElement) =>
        [128, 0].map((at) => [...canvas.getContext('2d')!.getImageData(at, at, 1, 1).data]),
      );
    expect(centre[0]).toBeGreaterThan(200);
    expect(corner[3]).toBe(0);
  });
});
