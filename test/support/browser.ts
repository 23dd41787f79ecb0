// Headless Chromium for the tests that need a browser.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome'];

function findOnPath(): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command))).find(existsSync);
}

/** Undefined where there is no browser, for `describe.skipIf(!chromiumPath)`. */
export const chromiumPath = process.env.CHROMIUM_PATH || findOnPath();

export function launchBrowser(): Promise<Browser> {
  if (!chromiumPath) throw new Error('Chromium is not on PATH: install it, or set CHROMIUM_PATH.');
  return chromium.launch({
    executablePath: chromiumPath,
    // The tests talk to loopback only, and the browser should call nobody on its own.
    args: [
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--disable-quic',
      '--disable-gpu',
      // WebGL in software, for the playground's solids.
      '--enable-unsafe-swiftshader',
      '--no-first-run',
    ],
  });
}
