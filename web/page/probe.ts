// The value under the pointer, or under a marker that the arrow keys move.
import type { Slice } from '../model/messages.js';
import { byId } from './dom.js';
import { formatNumber } from './format.js';

const STEPS: Record<string, [right: number, down: number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

export class Probe {
  private slice?: Slice;
  /** As shares of the picture. */
  private place?: [right: number, down: number];

  constructor() {
    const canvas = byId('solution');
    canvas.onpointermove = canvas.onpointerdown = ({ offsetX, offsetY }) =>
      this.moveTo(offsetX / canvas.clientWidth, offsetY / canvas.clientHeight);
    canvas.onkeydown = (event) => {
      const step = STEPS[event.key];
      if (!step || !this.slice) return;
      event.preventDefault();
      const [right, down] = this.place ?? [0.5, 0.5];
      const length = event.shiftKey ? 1 : 8;
      this.moveTo(
        right + (length * step[0]) / this.slice.width,
        down + (length * step[1]) / this.slice.height,
      );
    };
  }

  watch(slice: Slice): void {
    this.slice = slice;
    if (this.place) this.moveTo(...this.place);
  }

  private moveTo(right: number, down: number): void {
    if (!this.slice) return;
    const { axes, lower, upper, values, width, height } = this.slice;
    const toPixel = (share: number, count: number): number =>
      Math.max(0, Math.min(count - 1, Math.floor(share * count)));
    const [column, row] = [toPixel(right, width), toPixel(down, height)];
    const [left, top] = (this.place = [(column + 0.5) / width, (row + 0.5) / height]);
    const marker = byId('marker');
    marker.hidden = false;
    Object.assign(marker.style, { left: `${100 * left}%`, top: `${100 * top}%` });
    const place = [left, 1 - top]
      .map(
        (share, index) =>
          `${'xyz'[axes[index]]} = ${formatNumber(lower[index] + share * (upper[index] - lower[index]))}`,
      )
      .join(', ');
    const value = values[row * width + column];
    const reading = Number.isNaN(value) ? 'Outside the domain' : `u = ${formatNumber(value, 5)}`;
    byId('probe').textContent = `${reading} at ${place}`;
  }
}
