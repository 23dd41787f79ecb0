import type { Level, Slice } from '../model/messages.js';
import { byId } from './dom.js';
import { formatCount } from './format.js';
import { onEdge, paintSlice, shade } from './picture.js';

const PHASE_COLOURS = [0x9cc7f5, 0xf7c98b, 0xa5dcb4, 0xd9b8ee, 0xf4aeb0];

/** Draws the level that the slider points at. */
export function drawLevel(levels: Level[], slice: Slice, phases?: Uint8Array): void {
  const slider = byId<HTMLInputElement>('level');
  slider.max = String(levels.length - 1);
  const { count, owners } = levels[slider.valueAsNumber];
  const ownerAt = (pixel: number): number => (slice.elements[pixel] < 0 ? -1 : owners[slice.elements[pixel]]);
  paintSlice('mesh', slice, (pixel) => {
    const colour = PHASE_COLOURS[(phases?.[slice.elements[pixel]] ?? 0) % PHASE_COLOURS.length];
    // Uneven shades tell neighbours apart, and show which pieces belong to one element.
    const scatter = (Math.imul(ownerAt(pixel) ** 2 + 1, 0x9e3779b1) >>> 0) / 2 ** 32;
    return shade(colour, onEdge(slice, pixel, ownerAt) ? 0.45 : 1 - 0.14 * scatter);
  });
  const text = `Level ${slider.value} of ${slider.max}: ${formatCount(count, 'element')}`;
  byId('level-text').textContent = text;
  slider.setAttribute('aria-valuetext', text);
}
