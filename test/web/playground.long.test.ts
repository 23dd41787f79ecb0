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

const SMALL = 'cells=2&degree=1';
const SLOPE = {
  mesh: { cells: [6, 2], upper: [3, 1] },
  problem: { degree: 1, boundary: { xMin: { dirichlet: 7 }, xMax: { neumann: 2 }, default: { neumann: 0 } } },
  results: { '<b>end</b>': { at: [3, 0] } },
};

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

  async function enter(file: object | string, state = 'solved') {
    await page.fill('#file', typeof file === 'string' ? file : JSON.stringify(file, null, 1));
    await page.press('#file', 'Control+Enter');
    await reach(state);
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

  it('opens on a physical example with its results, and keeps the solver for a tab', async () => {
    await open('');
    expect(await text('answers')).toMatch(/^from the pipes, W\/m39\.0/);
    expect(await page.isVisible('#convergence')).toBe(false);
    await page.selectOption('#example', { label: 'Sine on a square' });
    await reach('solved');
    expect(await text('facts')).toMatch(/^16,384 unknowns .* L² error \d\.\de−\d/);
    await page.press('#solution-tab', 'ArrowRight');
    await page.waitForSelector('#convergence');
    const [flux, primal] = await Promise.all(
      ['flux', 'primal'].map((name) => page.locator(`#convergence .${name} circle`).count()),
    );
    expect(flux).toBeGreaterThan(3);
    expect(primal).toBeGreaterThan(flux);
    await page.press('#level', 'ArrowRight');
    expect(await text('level-text')).toContain('256 elements');
  });

  it('solves an edit on any box, shows its names as text, and restores it from the URL', async () => {
    await open(SMALL);
    await enter(SLOPE);
    await open(new URL(page.url()).hash.slice(1));
    expect(JSON.parse(await page.inputValue('#file'))).toEqual(SLOPE);
    expect(await text('answers')).toBe('<b>end</b>13');
    const { width, height } = (await page.locator('#solution').boundingBox())!;
    expect(width / height).toBeCloseTo(3, 1);
    await page.press('#solution', 'ArrowLeft');
    expect(await text('probe')).toMatch(/^u = 9\.9\d+ at x = 1\.48/);
  });

  it('opens a file, and points at its mistakes', async () => {
    await open(SMALL);
    const file = '{\n"mesh": { "cells": [2, 2] },\n"problem": { "degree": 1, "source": "2*sinn(x)" } }';
    await page.setInputFiles('#picker', {
      name: 'a.json',
      mimeType: 'application/json',
      buffer: Buffer.from(file, 'utf16le'),
    });
    await reach('failed');
    expect(await text('mistakes')).toMatch(/^Line 3 problem.source: .*sinn/);
    await page.click('#mistakes button');
    expect(await page.$eval('#file', (area) => area.selectionStart)).toBe(file.indexOf('sinn'));
    await enter(file.replace('sinn', 'sin'));
    expect(await page.getAttribute('#file', 'aria-invalid')).toBe('false');
  });

  it('cancels, keeps the last solution for download, and solves again', async () => {
    await open(SMALL);
    await enter(
      { mesh: { cells: [40, 40, 40], domain: 'hypot(x, y, z) - 0.9' }, problem: { degree: 2, source: 1 } },
      'busy',
    );
    await page.keyboard.press('Escape');
    await reach('cancelled');
    expect(await download('download-vtu')).toContain('<VTKFile');
    expect(await text('status')).toBe('Cancelled.');
    await enter(SLOPE);
    const { mesh, problem } = parseProblemFile(await download('download-file'), 'problem.json');
    expect(await text('facts')).toBe(`${solvePoisson(createMesh(mesh), problem).report.unknowns} unknowns`);
  });

  it('turns a solid, and cuts it open', async () => {
    await open('dimension=3&cells=2&degree=1&source=0&boxValue=z');
    const picture = () => page.$eval('#solid', (canvas) => canvas.toDataURL());
    const pictures = [await picture()];
    await page.press('#solid', 'ArrowLeft');
    pictures.push(await picture());
    await page.hover('#solid');
    await page.mouse.down();
    await page.mouse.move(900, 300);
    await page.mouse.up();
    pictures.push(await picture());
    await page.press('#slicePercent', 'End');
    await page.waitForSelector('#slice-text:text-is("z = 1")');
    expect(new Set([...pictures, await picture()]).size).toBe(4);
    await page.check('#show-flat');
    await page.hover('#solution');
    expect(await text('probe')).toMatch(/^u = 1 at/);
  });

  it('links to the manual, whose pages link to each other', async () => {
    await open(SMALL);
    await page.goto(await page.$eval('nav a:text("Problem files")', (link) => link.href));
    await page.waitForSelector('h2#problem-files');
    await page.click('nav a:text("Contents")');
    await page.waitForFunction(() => document.querySelector('article img')?.naturalWidth > 0);
    await page.click('article a:text-is("Guide")');
    await page.waitForSelector('h1:text-is("Guide")');
  });

  it('explains a malformed link, as text, and shows an example', async () => {
    await open('<b>9</b>&%%', 'busy');
    expect(await text('notice')).toContain('there is no setting “<b>9</b>”');
    expect(await page.locator('#notice *').count()).toBe(0);
    expect(await page.inputValue('#example')).toBe('0');
  });
});
