import { INK, mix, PAPER } from './colours.js';
import type { Raster } from './encode-png.js';
import { DIGIT_HEIGHT, typeset } from './glyphs.js';

export const textWidth = (text: string, size: number): number => (typeset(text).width * size) / DIGIT_HEIGHT;

/** A blank raster to draw on, with y downward. */
export class Canvas implements Raster {
  readonly colours: Int32Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.colours = new Int32Array(width * height).fill(PAPER);
  }

  /** A rectangle of whole pixels. `colourAt` counts from its top left corner. */
  fill(
    left: number,
    top: number,
    width: number,
    height: number,
    colourAt: (x: number, y: number) => number = () => INK,
  ): void {
    for (let y = 0; y < height; y++)
      for (let x = 0; x < width; x++) this.colours[(top + y) * this.width + left + x] = colourAt(x, y);
  }

  /** Digits are `size` high, with their middle at `y`. The share `anchor` of the text lies left of `x`. */
  text(text: string, x: number, y: number, size: number, anchor: number): void {
    const scale = size / DIGIT_HEIGHT;
    const { strokes, width } = typeset(text);
    const [left, baseline] = [x - anchor * width * scale, y + size / 2];
    // Each pixel is inked once, so that joints are no darker than strokes.
    const coverage = new Map<number, number>();
    for (const stroke of strokes) {
      const placed = stroke.map((value, at) => (at % 2 ? baseline - scale * value : left + scale * value));
      for (let at = 0; at + 2 < placed.length; at += 2)
        this.cover(placed.slice(at, at + 4), 0.6 * scale, coverage);
    }
    for (const [pixel, share] of coverage) this.colours[pixel] = mix(this.colours[pixel], INK, share);
  }

  private cover([x0, y0, x1, y1]: number[], radius: number, coverage: Map<number, number>): void {
    const [dx, dy] = [x1 - x0, y1 - y0];
    for (let y = Math.floor(Math.min(y0, y1) - radius); y <= Math.max(y0, y1) + radius; y++) {
      for (let x = Math.floor(Math.min(x0, x1) - radius); x <= Math.max(x0, x1) + radius; x++) {
        const [px, py] = [x + 0.5 - x0, y + 0.5 - y0];
        const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
        const share = Math.min(1, radius + 0.5 - Math.hypot(px - along * dx, py - along * dy));
        const pixel = y * this.width + x;
        if (share > (coverage.get(pixel) ?? 0)) coverage.set(pixel, share);
      }
    }
  }
}
