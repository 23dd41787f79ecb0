export type Attributes = Record<string, string | number | undefined>;

function escapeXml(raw: string): string {
  return raw.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A tenth of a pixel is finer than the eye, and keeps files small and their diffs quiet. */
export function pixels(value: number): number {
  return Math.round(value * 10) / 10;
}

/** `children` is markup. Words go through `text`, which escapes them. */
export function element(name: string, attributes: Attributes, children: string[] = []): string {
  const list = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${typeof value === 'number' ? pixels(value) : escapeXml(value)}"`,
  );
  const start = `<${name}${list.join('')}`;
  if (children.length === 0) return `${start}/>`;
  return [`${start}>`, ...children, `</${name}>`].join(children.length > 1 ? '\n' : '');
}

export function text(words: string, attributes: Attributes, name: string = 'text'): string {
  return element(name, attributes, [escapeXml(words)]);
}

interface Page {
  width: number;
  height: number;
  titleLeft: number;
}

/** A standalone document: `children` on white, under a title. */
export function svgDocument(title: string, { width, height, titleLeft }: Page, children: string[]): string {
  const root = {
    xmlns: 'http://www.w3.org/2000/svg',
    viewBox: `0 0 ${width} ${height}`,
    width,
    height,
    role: 'img',
    'font-family': 'Helvetica, Arial, sans-serif',
    'font-size': 12,
    fill: '#222222',
  };
  const svg = element('svg', root, [
    text(title, {}, 'title'),
    element('rect', { width, height, fill: 'white' }),
    text(title, { x: titleLeft, y: 28, 'font-size': 16, 'font-weight': 'bold' }),
    ...children,
  ]);
  return `${svg}\n`;
}
