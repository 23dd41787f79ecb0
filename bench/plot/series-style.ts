import { element, pixels } from './svg.js';

/** Okabe and Ito's palette for colour-blind readers, with grey for its yellow, which is faint on white. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#222222', '#8c8c8c'];

/** Paths about the origin: circle, square, triangle, diamond, inverted triangle, cross, plus. */
const SHAPES = [
  'M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0',
  'M-3.5-3.5h7v7h-7z',
  'M0-4.5l4.3 7.7h-8.6z',
  'M0-5l4.5 5l-4.5 5l-4.5-5z',
  'M0 4.5l4.3-7.7h-8.6z',
  'M-3.5-3.5l7 7m0-7l-7 7',
  'M-4.5 0h9M0-4.5v9',
];

export type Point = readonly [x: number, y: number];

export function drawLine(style: number, points: readonly Point[]): string {
  // Repeating the first point makes a series of one point show as a dot.
  const path = [...points.slice(0, 1), ...points].map((point) => point.map(pixels).join(',')).join(' ');
  return element('polyline', {
    points: path,
    fill: 'none',
    stroke: COLOURS[style % COLOURS.length],
    'stroke-width': points.length === 1 ? 5 : 2,
    'stroke-linecap': 'round',
    'stroke-linejoin': 'round',
  });
}

export function drawMarker(style: number, point: Point): string {
  return element('path', {
    d: SHAPES[style % SHAPES.length],
    transform: `translate(${point.map(pixels).join(' ')})`,
    fill: 'none',
    stroke: COLOURS[style % COLOURS.length],
    'stroke-width': 1.3,
  });
}
