// Drives the built playground, served from a subfolder as a static host would serve it.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { build, preview, type PreviewServer } from 'vite';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { createMesh, solvePoisson } from '../../src/index.js';
import { parseProblemFile } from '../../src/io/problem-file.js';
import { chromiumPath, launchBrowser } from '../support/browser.js';

describe.skipIf(!chromiumPath)('the playground', () => {
  let outDir: string, server: PreviewServer, browser: Browser, page: Page;
  const errors: Error[] = [];

  const reach = (state: string) => page.waitForSelector(`body[data-state=${state}]`);
  const text = (id: string) => page.textContent(`#${id}`);

  async function open(fragment: string, state = 'solved') {
    await page.goto('about:blank');
    await page.goto(`${server.resolvedUrls!.local[0]}#${fragment}`);
    await reach(state);
  }

  async function enter(id: string, value: string) {
    await page.fill(`#${id}`, value);
    await page.press(`#${id}`, 'Control+Enter');
  }

  async function download(id: string) {
    const [file] = await Promise.all([page.waitForEvent('download'), page.click(`#${id}`)]);
    return readFileSync(await file.path(), 'utf8');
  }

  beforeAll(async () => {
    outDir = mkdtempSync(join(tmpdir(), 'playground-'));
    const root = join(import.meta.dirname, '../../web');
    const config = { root, logLevel: 'error', build: { outDir } } as const;
    await build(config);
    server = await preview({ ...config, base: '/some/folder/', preview: { port: 0 } });
    browser = await launchBrowser();
    page = await browser.newPage();
    page.on('pageerror', (error) => errors.push(error));
  });

  afterEach(() => expect(errors.splice(0)).toEqual([]));

  afterAll(async () => {
    await browser?.close();
    await server?.close();
    rmSync(outDir, { recursive: true, force: true });
  });

  it('solves an example, with its levels and both histories', async () => {
    await open('cells=4');
    await page.selectOption('#example', { label: 'Sine on a square' });
    await reach('solved');
    expect(await text('facts')).toMatch(/^65,536 unknowns .* L² error \d\.\de−\d/);
    const [flux, primal] = await Promise.all(
      ['flux', 'primal'].map((name) => page.locator(`#convergence .${name} circle`).count()),
    );
    expect(flux).toBeGreaterThan(3);
    expect(primal).toBeGreaterThan(flux);
    await page.press('#level', 'ArrowRight');
    expect(await text('level-text')).toContain('1,024 elements');
  });

  it('solves an edit, and restores it from the URL', async () => {
    await open('cells=4&source=0');
    await enter('boxValue', '7 + 0*x');
    await reach('solved');
    await open(new URL(page.url()).hash.slice(1));
    expect(await page.inputValue('#boxValue')).toBe('7 + 0*x');
    await page.press('#solution', 'ArrowLeft');
    expect(await text('probe')).toMatch(/^u = 7 at x = 0\.485/);
  });

  it('shows mistakes beside their fields', async () => {
    await open('cells=4');
    await enter('source', '2*sinn(x)');
    await reach('failed');
    expect(await text('source-mistake')).toMatch(/sinn.*character 3/);
    expect(await page.getAttribute('#source', 'aria-invalid')).toBe('true');
    await enter('source', '1');
    await enter('coefficient', 'x - 2');
    await page.waitForSelector('#coefficient[aria-invalid=true]');
    expect(await text('source-mistake')).toBe('');
  });

  it('cancels, keeps the last solution for download, and solves again', async () => {
    await open('cells=4&exact=x');
    await enter('cells', '250');
    await page.keyboard.press('Escape');
    await reach('cancelled');
    expect(await download('download-vtu')).toContain('<VTKFile');
    expect(await text('status')).toBe('Cancelled.');
    const { mesh, problem, solver } = parseProblemFile(await download('download-file'), 'problem.json');
    expect(solvePoisson(createMesh(mesh), problem, solver).report.unknowns).toBe(256);
    await enter('cells', '2');
    await reach('solved');
    expect(await text('facts')).toMatch(/^64 unknowns/);
  });

  it('moves the slice in 3D', async () => {
    await open('dimension=3&cells=2&degree=1&source=0&boxValue=z');
    await page.press('#slicePercent', 'End');
    await page.waitForSelector('#slice-text:text-is("z = 1")');
    await page.hover('#solution');
    expect(await text('probe')).toMatch(/^u = 1 at/);
    expect(page.url()).toContain('slicePercent=100');
  });

  it('explains a malformed link, as text, and shows an example', async () => {
    await open('degree=<b>9</b>&%%');
    expect(await text('notice')).toContain('degree cannot be “<b>9</b>”');
    expect(await page.locator('#notice *').count()).toBe(0);
  });
});
