// The value under the pointer, or under a marker that the arrow keys move.
import { RESOLUTION, type Slice } from '../model/messages.js';
import { byId } from './dom.js';
import { formatNumber } from './format.js';

const STEPS: Record<string, [right: number, down: number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

const toPixel = (position: number): number => Math.max(0, Math.min(RESOLUTION - 1, Math.floor(position)));

export class Probe {
  private slice?: Slice;
  private pixel?: [column: number, row: number];

  constructor() {
    const canvas = byId('solution');
    canvas.onpointermove = canvas.onpointerdown = ({ offsetX, offsetY }) =>
      this.moveTo((RESOLUTION * offsetX) / canvas.clientWidth, (RESOLUTION * offsetY) / canvas.clientHeight);
    canvas.onkeydown = (event) => {
      const step = STEPS[event.key];
      if (!step) return;
      event.preventDefault();
      const [column, row] = this.pixel ?? [RESOLUTION / 2, RESOLUTION / 2];
      const length = event.shiftKey ? 1 : 8;
      this.moveTo(column + length * step[0], row + length * step[1]);
    };
  }

  watch(slice: Slice): void {
    this.slice = slice;
    if (this.pixel) this.moveTo(...this.pixel);
  }

  private moveTo(right: number, down: number): void {
    if (!this.slice) return;
    const { axes, lower, upper, values } = this.slice;
    const [column, row] = (this.pixel = [toPixel(right), toPixel(down)]);
    const [left, top] = this.pixel.map((index) => (index + 0.5) / RESOLUTION);
    const marker = byId('marker');
    marker.hidden = false;
    Object.assign(marker.style, { left: `${100 * left}%`, top: `${100 * top}%` });
    const place = [left, 1 - top]
      .map((share, index) => `${'xyz'[axes[index]]} = ${formatNumber(lower + share * (upper - lower))}`)
      .join(', ');
    const value = values[row * RESOLUTION + column];
    const reading = Number.isNaN(value) ? 'Outside the domain' : `u = ${formatNumber(value, 5)}`;
    byId('probe').textContent = `${reading} at ${place}`;
  }
}
