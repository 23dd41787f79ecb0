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
