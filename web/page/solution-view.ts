import { colourOf } from '../../src/output/picture/colours.js';
import type { Slice } from '../model/messages.js';
import { byId, html } from './dom.js';
import { formatNumber } from './format.js';
import { onEdge, paint, paintSlice, shade } from './picture.js';

const CONTOUR_BANDS = 12;

export function drawSolution(slice: Slice): void {
  const { values } = slice;
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  // A constant solution would otherwise show its solver's error in full colour.
  const flat = high - low <= 1e-7 * Math.max(Math.abs(low), Math.abs(high));
  const shareAt = (pixel: number): number => (flat ? 0.5 : (values[pixel] - low) / (high - low));
  const bandAt = (pixel: number): number =>
    Math.min(CONTOUR_BANDS - 1, Math.floor(CONTOUR_BANDS * shareAt(pixel)));
  paintSlice('solution', slice, (pixel) => shade(colourOf(shareAt(pixel)), onEdge(pixel, bandAt) ? 0.8 : 1));

  const bar = byId<HTMLCanvasElement>('colour-bar');
  paint(bar, (pixel) => colourOf(pixel / (bar.width - 1)));
  const middle = Math.abs(low + high) < 1e-3 * (high - low) ? 0 : (low + high) / 2;
  const labels =
    low > high ? ['The slice misses the domain.'] : [low, middle, high].map((u) => formatNumber(u));
  byId('colour-scale').replaceChildren(...labels.map((label) => html('span', {}, label)));
}
