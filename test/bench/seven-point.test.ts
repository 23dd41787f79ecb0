import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, it } from 'vitest';
import { petscWithScipy, sevenPoint } from '../../bench/peers/petsc/seven-point.js';
import { readImage } from '../../src/io/index.js';

const ELECTRODE = fileURLToPath(new URL('../../../shared/data/materials/electrode.tiff', import.meta.url));

describe.skipIf(!petscWithScipy.isInstalled())('the seven-point peer', () => {
  it('is exact on a straight channel, and leaves out a closed pore', () => {
    // prettier-ignore
    const mask = { shape: [4, 3], values: Uint8Array.of(
      1, 1, 1, 1,
      0, 0, 0, 0,
      0, 1, 0, 0,
    ) };
    expect(sevenPoint(mask, 'x', 2)).toMatchObject({ value: expect.closeTo(1 / 3, 7), unknowns: 16 });
    expect(sevenPoint(mask, 'y')).toMatchObject({ value: 0, unknowns: 0 });
  });

  it.skipIf(!existsSync(ELECTRODE))("gives the tortuosity of an electrode's corner", async () => {
    const scan = await readImage(ELECTRODE);
    const values = new Uint8Array(32 ** 3).map((_, i) =>
      Number(scan.values[(i & 31) + 256 * ((i >> 5) & 31) + 256 ** 2 * (i >> 10)] === 0),
    );
    expect(0.437347 / sevenPoint({ shape: [32, 32, 32], values }, 'z').value).toBeCloseTo(1.9942, 4);
  });
});
