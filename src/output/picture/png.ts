// Lays out the picture: the plot with its axes, and the colour bar to its right.
import type { Solution } from '../../index.js';
import { pictureGrid, type SampleOptions } from '../sample-grid.js';
import { viewOf } from '../view.js';
import { Canvas, textWidth } from './canvas.js';
import { colourOf } from './colours.js';
import { encodePng } from './encode-png.js';
import { heatMap } from './heat-map.js';
import { ticksOf, type Tick } from './ticks.js';

/**
 * A picture of the solution, or in 3D of a slice, with axes and a colour bar. `resolution` counts the plot's pixels.
 * @throws InputError
 */
export function toPng(solution: Solution, options: SampleOptions = {}): Uint8Array<ArrayBuffer> {
  const view = viewOf(solution);
  const grid = pictureGrid(view, options);
  const [across, up] = grid.axes;
  const [width, height] = [across.count, up.count];
  const map = heatMap(view, grid);

  // The height of a digit is the unit of all spacing.
  const em = 2 * Math.max(5, Math.round(Math.max(width, height) / 120));
  const [pen, tick] = [Math.max(1, Math.floor(em / 10)), em / 2];
  const widest = (ticks: Tick[]): number =>
    Math.ceil(Math.max(0, ...ticks.map(({ label }) => textWidth(label, em))));
  const xLabel = widest(ticksOf(across.lower, across.upper, 10));
  const xTicks = ticksOf(across.lower, across.upper, Math.min(10, width / (xLabel + 2 * em)));
  const yTicks = ticksOf(up.lower, up.upper, Math.min(10, height / (4 * em)));
  const [barWidth, barHeight] = [em + tick, Math.max(height, 12 * em)];
  const uTicks = ticksOf(map.low, map.high, Math.min(10, barHeight / (2.4 * em)));
  const title = grid.plane
    ? `${grid.plane.name} = ${Number(grid.plane.at.toPrecision(10))}`.replace('+', '')
    : '';

  const overhang = Math.ceil(Math.max(xLabel, textWidth(title, em) - width) / 2);
  const left = Math.max(4 * em + widest(yTicks), em + overhang);
  const barTop = 3 * em;
  const top = barTop + Math.floor((barHeight - height) / 2);
  const bottom = top + height;
  const barLeft = left + width + Math.max(2 * em, em + overhang);
  const canvas = new Canvas(
    barLeft + barWidth + 2 * em + widest(uTicks),
    Math.max(bottom + 5 * em, barTop + barHeight + 2 * em),
  );
  const framed = (
    x: number,
    y: number,
    w: number,
    h: number,
    colourAt: (x: number, y: number) => number,
  ): void => {
    canvas.fill(x - pen, y - pen, w + 2 * pen, h + 2 * pen);
    canvas.fill(x, y, w, h, colourAt);
  };
  /** Where a tick starts, such that those at the ends continue the frame. */
  const offset = (fraction: number, length: number): number => Math.round(fraction * (length + pen)) - pen;

  framed(left, top, width, height, map.colourAt);
  for (const { fraction, label } of xTicks) {
    const x = left + offset(fraction, width);
    canvas.fill(x, bottom, pen, tick);
    canvas.text(label, x + pen / 2, bottom + 1.5 * em, em, 0.5);
  }
  for (const { fraction, label } of yTicks) {
    const y = top + offset(1 - fraction, height);
    canvas.fill(left - tick, y, tick, pen);
    canvas.text(label, left - em, y + pen / 2, em, 1);
  }
  canvas.text(across.name, left + width / 2, bottom + 3.3 * em, 1.2 * em, 0.5);
  canvas.text(up.name, left - widest(yTicks) - 2.5 * em, top + height / 2, 1.2 * em, 0.5);
  canvas.text(title, left + width / 2, top - 1.5 * em, em, 0.5);

  framed(barLeft, barTop, barWidth, barHeight, (_, y) => colourOf(1 - (y + 0.5) / barHeight));
  for (const { fraction, label } of uTicks) {
    const y = barTop + offset(1 - fraction, barHeight);
    canvas.fill(barLeft + barWidth, y, tick, pen);
    canvas.text(label, barLeft + barWidth + em, y + pen / 2, em, 0);
  }
  canvas.text('u', barLeft + barWidth / 2, barTop - 1.5 * em, 1.2 * em, 0.5);
  return encodePng(canvas);
}
