import { element, svgDocument, text } from './svg.js';

export interface Bar {
  label: string;
  value: number;
  /** Written at the end of the bar. */
  caption: string;
  muted?: boolean;
}

const TOP = 64;
const ROW = 20;
const LONGEST = 420;
const CAPTION_WIDTH = 130;
const CHARACTER_WIDTH = 7;

/** A standalone SVG document of horizontal bars on a common linear scale. */
export function renderBarPlot(title: string, subtitle: string, bars: readonly Bar[]): string {
  const left = 24 + CHARACTER_WIDTH * Math.max(0, ...bars.map(({ label }) => label.length));
  const largest = Math.max(0, ...bars.map(({ value }) => value)) || 1;
  const drawn = bars.flatMap(({ label, value, caption, muted }, index) => {
    const y = TOP + index * ROW;
    const width = (LONGEST * Math.max(value, 0)) / largest;
    return [
      text(label, { x: left - 8, y: y + 12, 'text-anchor': 'end' }),
      element('rect', { x: left, y, width, height: ROW - 4, fill: muted ? '#8c8c8c' : '#0072b2' }),
      text(caption, { x: left + width + 6, y: y + 12 }),
    ];
  });
  const width = Math.max(left + LONGEST + CAPTION_WIDTH, 32 + 10 * title.length);
  return svgDocument(title, { width, height: TOP + (bars.length + 1) * ROW, titleLeft: 16 }, [
    text(subtitle, { x: 16, y: 47, fill: '#666666' }),
    ...drawn,
  ]);
}
