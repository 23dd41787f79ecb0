// Links of the form #degree=2&source=sin(pi*x) describe a problem on a square or a cube, field by field.

const DEFAULTS = {
  dimension: '2',
  degree: '3',
  cells: '32',
  lower: '0',
  upper: '1',
  domain: '',
  interfaces: '',
  size: '',
  coefficient: '1',
  reaction: '0',
  source: '1',
  exact: '',
  boxKind: 'dirichlet',
  boxValue: '0',
  boxAlpha: '1',
  domainKind: 'dirichlet',
  domainValue: '0',
  domainAlpha: '1',
  jumpValue: '0',
  jumpFlux: '0',
  sliceAxis: 'z',
  slicePercent: '50',
};

type Fields = typeof DEFAULTS;

export const isField = (name: string): name is keyof Fields => Object.hasOwn(DEFAULTS, name);

const linesOf = (text: string): string[] => text.split('\n').filter((line) => line.trim() !== '');

/** A number where the text is one; otherwise an expression, or nothing. */
function formula(text: string): number | string | undefined {
  if (text.trim() === '') return undefined;
  return /^\s*-?\d{1,15}(\.\d+)?\s*$/.test(text) ? Number(text) : text;
}

function perPhase(text: string): unknown {
  const entries = linesOf(text).map(formula);
  return entries.length > 1 ? entries : entries[0];
}

function condition(fields: Fields, place: 'box' | 'domain'): object {
  const kind = fields[`${place}Kind`];
  const value = perPhase(fields[`${place}Value`]) ?? 0;
  return { [kind]: kind === 'robin' ? { alpha: perPhase(fields[`${place}Alpha`]) ?? 1, value } : value };
}

export function fileOfFields(given: Partial<Fields>): string {
  const fields = { ...DEFAULTS, ...given };
  const perAxis = (value: unknown): unknown[] =>
    new Array<unknown>(fields.dimension === '3' ? 3 : 2).fill(value);
  const domain = formula(fields.domain);
  const interfaces = linesOf(fields.interfaces);
  const hasInterfaces = interfaces.length > 0;
  const file = {
    mesh: {
      cells: perAxis(formula(fields.cells) ?? ''),
      lower: perAxis(formula(fields.lower) ?? 0),
      upper: perAxis(formula(fields.upper) ?? 1),
      size: formula(fields.size),
      domain,
      interfaces: hasInterfaces ? interfaces : undefined,
    },
    problem: {
      degree: formula(fields.degree),
      coefficient: perPhase(fields.coefficient),
      reaction: perPhase(fields.reaction),
      source: perPhase(fields.source),
      boundary: {
        default: condition(fields, 'box'),
        domain: domain === undefined ? undefined : condition(fields, 'domain'),
      },
      jump: hasInterfaces ? { value: formula(fields.jumpValue), flux: formula(fields.jumpFlux) } : undefined,
    },
    exact: perPhase(fields.exact),
  };
  return `${JSON.stringify(file, null, 2)}\n`;
}
