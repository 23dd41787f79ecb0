import { isSilent } from './console.js';

const BAR_WIDTH = 20;
const REDRAW_MILLISECONDS = 50;
const ERASE_LINE = '\r\x1b[K';

export interface Terminal {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

/** One line that rewrites itself on a terminal. Pipes and log files get nothing. */
export class Progress {
  private readonly enabled: boolean;
  /** Stands before every text. */
  heading = '';
  private lastIterationDrawn = -Infinity;

  constructor(private readonly terminal: Terminal) {
    this.enabled = terminal.isTTY === true && process.env.TERM !== 'dumb' && !isSilent();
  }

  show(text: string): void {
    // A line that wraps could not be erased.
    if (this.enabled)
      this.terminal.write(ERASE_LINE + (this.heading + text).slice(0, (this.terminal.columns || 80) - 1));
  }

  showIteration(iteration: number, residual: number, tolerance: number, quantity: string = 'residual'): void {
    const now = performance.now();
    if (now - this.lastIterationDrawn < REDRAW_MILLISECONDS) return;
    this.lastIterationDrawn = now;
    // Multigrid gains digits at a steady rate, so the share of digits gained is the share of the time.
    const share = Math.min(Math.max(Math.log(residual) / Math.log(tolerance), 0), 1) || 0;
    const bar = '#'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
    this.show(`[${bar}] iteration ${iteration}, ${quantity} ${residual.toExponential(1)}`);
  }

  clear(): void {
    this.heading = '';
    this.show('');
  }
}
