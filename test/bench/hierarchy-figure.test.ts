import { inflateSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { FIGURE_EIGHT, INTERFACES } from '../../bench/paper/examples.js';
import { hierarchyPanels } from '../../bench/paper/hierarchy-figure.js';
import { encodePng } from '../../src/output/picture/encode-png.js';

describe('the examples of section 4.4', () => {
  it('count n along the longest side', () => {
    expect(FIGURE_EIGHT.meshes.options(2, 16).cells).toEqual([16, 8]);
    expect(INTERFACES.meshes.options(2, 128).cells).toEqual([128, 96]);
  });
});

describe('drawings of a hierarchy', () => {
  it('end in one element with two holes for the figure-eight', () => {
    const { caption, raster } = hierarchyPanels(FIGURE_EIGHT.meshes.options(2, 16)).at(-1)!;
    const { width, height, colours } = raster;
    const middleRow = colours.subarray((width * height) / 2).subarray(0, width);
    const runs = middleRow.filter((colour, at) => colour !== middleRow[at - 1]);
    expect(caption).toBe('Level 4: 1 element');
    expect(runs.filter((colour) => colour !== 0xffffff)).toHaveLength(3);
  });

  it('keep phase 0 green and phase 1 blue on every level, with y upwards', () => {
    for (const { raster } of hierarchyPanels({ cells: [4, 4], interfaces: [(_, y) => 0.6 - y] })) {
      const isGreen = [...raster.colours].map((colour) => ((colour >> 8) & 255) > (colour & 255));
      expect(isGreen.indexOf(false)).toBe(0.4 * isGreen.length);
      expect(isGreen.lastIndexOf(true)).toBe(0.4 * isGreen.length - 1);
    }
  });

  it('are stored as PNG', () => {
    const png = Buffer.from(encodePng({ width: 1, height: 2, colours: Int32Array.of(0x010203, 0x040506) }));
    expect([...inflateSync(png.subarray(png.indexOf('IDAT') + 4, -16))]).toEqual([1, 1, 2, 3, 1, 4, 5, 6]);
    // Every PNG ends with this checksum.
    expect(png.subarray(-4).toString('hex')).toBe('ae426082');
  });
});
