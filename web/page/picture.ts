// What the pictures of the solution and of the mesh share.
import { mix } from '../../src/output/picture/colours.js';
import type { Slice } from '../model/messages.js';
import { byId, html } from './dom.js';
import { formatNumber } from './format.js';

/** `colourAt` gives 0xRRGGBB, or nothing for a clear pixel. */
export function paint(canvas: HTMLCanvasElement, colourAt: (pixel: number) => number | undefined): void {
  const image = new ImageData(canvas.width, canvas.height);
  const pixels = new DataView(image.data.buffer);
  for (let pixel = 0; pixel < canvas.width * canvas.height; pixel++) {
    const colour = colourAt(pixel);
    if (colour !== undefined) pixels.setUint32(4 * pixel, (colour << 8) | 0xff);
  }
  canvas.getContext('2d')?.putImageData(image, 0, 0);
}

export function paintSlice(id: string, slice: Slice, colourAt: (pixel: number) => number): void {
  const canvas = byId<HTMLCanvasElement>(id);
  [canvas.width, canvas.height] = [slice.width, slice.height];
  paint(canvas, (pixel) => (slice.elements[pixel] < 0 ? undefined : colourAt(pixel)));
  const picture = canvas.closest<HTMLElement>('.picture')!;
  picture.style.setProperty('--aspect', String(slice.width / slice.height));
  picture.querySelectorAll('.axis').forEach((axis, index) => {
    const labels = [
      formatNumber(slice.lower[index]),
      'xyz'[slice.axes[index]],
      formatNumber(slice.upper[index]),
    ];
    axis.replaceChildren(...labels.map((label) => html('span', {}, label)));
  });
}

/** Edges are one pixel wide: of two neighbours with different labels, the one with the higher is on the edge. */
export function onEdge({ width, height }: Slice, pixel: number, labelAt: (pixel: number) => number): boolean {
  const label = labelAt(pixel);
  return (
    (pixel % width > 0 && labelAt(pixel - 1) < label) ||
    (pixel >= width && labelAt(pixel - width) < label) ||
    ((pixel + 1) % width > 0 && labelAt(pixel + 1) < label) ||
    (pixel + width < width * height && labelAt(pixel + width) < label)
  );
}

export function shade(colour: number, factor: number): number {
  return mix(0x000000, colour, factor);
}
