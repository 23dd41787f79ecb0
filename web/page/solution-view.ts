import { colourOf, mix, PAPER } from '../../src/output/picture/colours.js';
import { BANDS, shareIn } from '../model/colour-scale.js';
import type { Result, Slice } from '../model/messages.js';
import { byId, html } from './dom.js';
import { formatNumber } from './format.js';
import { onEdge, paint, paintSlice, shade } from './picture.js';

/** u with its contour lines, the outlines of the phases and, if asked, those of the elements. */
export function drawSolution(slice: Slice, { range, phases }: Result): void {
  const { values, elements } = slice;
  const shareOf = shareIn(range);
  const showsMesh = byId<HTMLInputElement>('show-mesh').checked;
  const bandAt = (pixel: number): number =>
    Math.max(0, Math.min(BANDS - 1, Math.floor(BANDS * shareOf(values[pixel]))));
  const elementAt = (pixel: number): number => elements[pixel];
  const phaseAt = (pixel: number): number => phases?.[elements[pixel]] ?? NaN;
  paintSlice('solution', slice, (pixel) => {
    const colour = colourOf(shareOf(values[pixel]));
    if (phases && onEdge(slice, pixel, phaseAt)) return mix(colour, PAPER, 0.8);
    if (showsMesh) return onEdge(slice, pixel, elementAt) ? mix(colour, PAPER, 0.45) : colour;
    return shade(colour, onEdge(slice, pixel, bandAt) ? 0.8 : 1);
  });

  const bar = byId<HTMLCanvasElement>('colour-bar');
  paint(bar, (pixel) => colourOf(pixel / (bar.width - 1)));
  const [low, high] = range;
  // Enough digits to tell the ends apart, and none of the error that surrounds a zero.
  const size = Math.max(Math.abs(low), Math.abs(high));
  const digits = Math.min(8, 3 + Math.max(0, Math.floor(Math.log10(size / (high - low))) || 0));
  const labels = [low, (low + high) / 2, high].map((u) =>
    formatNumber(Math.abs(u) < 1e-3 * (high - low) ? 0 : u, digits),
  );
  byId('colour-scale').replaceChildren(...labels.map((label) => html('span', {}, label)));
}
