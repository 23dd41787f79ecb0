import { canShow, createScale, type Axis, type Scale } from './scale.js';
import { drawLine, drawMarker, type Point } from './series-style.js';
import { element, svgDocument, text } from './svg.js';

export type { Axis, Point };

export interface Series {
  /** Series with one label share a colour and a legend entry, across panels. */
  label: string;
  line?: readonly Point[];
  markers?: readonly Point[];
}

export interface Panel {
  title?: string;
  series: readonly Series[];
}

/** Panels side by side, on common axes. */
export interface LinePlot {
  title: string;
  subtitle?: string;
  x: Axis;
  y: Axis;
  panels: readonly Panel[];
}

const MARGIN = { top: 84, left: 68, bottom: 56 };
const PANEL = { height: 270, gap: 28, inset: 12 };
const LEGEND = { row: 22, sample: 28 };
/** An SVG writer cannot measure text, so this is a generous mean, as a share of the font size. */
const CHARACTER_WIDTH = 0.6;
const GRID = '#e6e6e6';

function pointsOf({ line = [], markers = [] }: Series): Point[] {
  return [...line, ...markers];
}

function withoutUnplottable(plot: LinePlot): Panel[] {
  const keep = (points: readonly Point[] = []): Point[] =>
    points.filter(([x, y]) => canShow(plot.x, x) && canShow(plot.y, y));
  return plot.panels.map(({ title, series }) => ({
    title,
    series: series
      .map(({ label, line, markers }) => ({ label, line: keep(line), markers: keep(markers) }))
      .filter((one) => pointsOf(one).length > 0),
  }));
}

interface Frame {
  width: number;
  x: Scale;
  y: Scale;
  xLabel: string;
  labels: string[];
}

function drawPanel(
  { title = '', series }: Panel,
  index: number,
  { width, x, y, xLabel, labels }: Frame,
): string {
  const { height, inset, gap } = PANEL;
  const across = (value: number): number => inset + x.fraction(value) * (width - 2 * inset);
  const down = (value: number): number => height - inset - y.fraction(value) * (height - 2 * inset);
  const place = (point: Point): Point => [across(point[0]), down(point[1])];
  const grid = [
    ...x.ticks.flatMap(({ value, label }) => [
      element('line', { x1: across(value), x2: across(value), y2: height, stroke: GRID }),
      text(label, { x: across(value), y: height + 18 }),
    ]),
    ...y.ticks.flatMap(({ value, label }) => [
      element('line', { y1: down(value), y2: down(value), x2: width, stroke: GRID }),
      ...(index === 0 ? [text(label, { x: -8, y: down(value) + 4, 'text-anchor': 'end' })] : []),
    ]),
  ];
  const data = series.flatMap(({ label, line = [], markers = [] }) => [
    ...(line.length > 0 ? [drawLine(labels.indexOf(label), line.map(place))] : []),
    ...markers.map((point) => drawMarker(labels.indexOf(label), place(point))),
  ]);
  const transform = `translate(${MARGIN.left + index * (width + gap)} ${MARGIN.top})`;
  return element('g', { transform, 'text-anchor': 'middle' }, [
    ...grid,
    element('rect', { width, height, fill: 'none', stroke: '#888888' }),
    text(title, { x: width / 2, y: -9, 'font-size': 13, 'font-weight': 'bold' }),
    text(xLabel, { x: width / 2, y: height + 40, 'font-size': 13 }),
    // A nested svg clips data that lie beyond the given ticks.
    element('svg', { width, height }, data),
  ]);
}

function drawLegend(labels: string[], series: Series[], left: number): string[] {
  return labels.flatMap((label, style) => {
    const y = MARGIN.top + PANEL.inset + style * LEGEND.row;
    const has = (part: 'line' | 'markers'): boolean =>
      series.some((one) => one.label === label && one[part]?.length);
    const sample = [0, LEGEND.sample].map((offset): Point => [left + offset, y]);
    return [
      ...(has('line') ? [drawLine(style, sample)] : []),
      ...(has('markers') ? [drawMarker(style, [left + LEGEND.sample / 2, y])] : []),
      text(label, { x: left + LEGEND.sample + 8, y: y + 4 }),
    ];
  });
}

/** A standalone SVG document. Points that an axis cannot show, such as 0 on a log axis, are dropped. */
export function renderLinePlot(plot: LinePlot): string {
  const { title, subtitle = '' } = plot;
  const panels = withoutUnplottable(plot);
  const series = panels.flatMap((panel) => panel.series);
  const points = series.flatMap(pointsOf);
  const labels = [...new Set(series.map(({ label }) => label))];
  const frame: Frame = {
    width: panels.length === 1 ? 520 : 330,
    x: createScale(
      plot.x,
      points.map(([x]) => x),
    ),
    y: createScale(
      plot.y,
      points.map(([, y]) => y),
    ),
    xLabel: plot.x.label,
    labels,
  };
  const legendLeft = MARGIN.left + panels.length * (frame.width + PANEL.gap) - 10;
  const endOf = (words: string, left: number, size: number): number =>
    left + words.length * size * CHARACTER_WIDTH;
  const ends = labels.map((label) => endOf(label, legendLeft + LEGEND.sample + 8, 12));
  const width =
    14 +
    Math.ceil(Math.max(legendLeft, ...ends, endOf(title, MARGIN.left, 16), endOf(subtitle, MARGIN.left, 12)));
  const height = MARGIN.top + Math.max(PANEL.height + MARGIN.bottom, (labels.length + 1) * LEGEND.row);
  const sideways = `translate(20 ${MARGIN.top + PANEL.height / 2}) rotate(-90)`;
  return svgDocument(title, { width, height, titleLeft: MARGIN.left }, [
    text(subtitle, { x: MARGIN.left, y: 47, fill: '#666666' }),
    text(plot.y.label, { transform: sideways, 'text-anchor': 'middle', 'font-size': 13 }),
    ...panels.map((panel, index) => drawPanel(panel, index, frame)),
    ...drawLegend(labels, series, legendLeft),
  ]);
}
