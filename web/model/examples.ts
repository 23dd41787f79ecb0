import { DEFAULTS, type Settings } from './settings.js';

export interface Example {
  title: string;
  summary: string;
  settings: Settings;
}

function example(title: string, summary: string, changes: Partial<Settings>): Example {
  return { title, summary, settings: { ...DEFAULTS, ...changes } };
}

const CENTRED = { lower: '-1', upper: '1' };
const CORNER = 'hypot(x, y)^(2/3) * sin(2/3*mod(atan2(y, x), 2*pi))';

export const EXAMPLES: readonly Example[] = [
  example('Curved domain', 'A flower with a hole, from one level set.', {
    ...CENTRED,
    domain: 'max(hypot(x, y) - 0.78 - 0.16*cos(5*atan2(y, x)), 0.2 - hypot(x, y))',
    source: '30',
    domainValue: 'x',
  }),
  example('Sine on a square', 'A smooth solution. Raise the resolution: only primal coarsening slows down.', {
    cells: '64',
    source: '8*pi^2*sin(2*pi*x)*sin(2*pi*y)',
    exact: 'sin(2*pi*x)*sin(2*pi*y)',
  }),
  example('Two-phase inclusion', 'A disc that conducts 100 times better than its surroundings.', {
    ...CENTRED,
    interfaces: 'hypot(x, y) - 0.45',
    coefficient: '100\n1',
    source: '0',
    boxValue: 'x*(1 - 99/101*0.45^2/(x^2 + y^2))',
    exact: '2/101*x\nx*(1 - 99/101*0.45^2/(x^2 + y^2))',
  }),
  example('Jumps across interfaces', 'Three phases, with given jumps in the solution and its flux.', {
    ...CENTRED,
    interfaces: 'hypot(x + 0.4, y + 0.3) - 0.37\nhypot(x - 0.4, (y - 0.25)/1.6) - 0.31',
    coefficient: '1\n4\n1',
    source: '20\n-40\n0',
    jumpValue: '0.6*x',
    jumpFlux: 'ny',
  }),
  example('Adaptive corner', 'An L-shaped domain, refined towards the singularity at its corner.', {
    ...CENTRED,
    cells: '8',
    domain: 'min(x, -y)',
    size: 'max(0.002, 0.2*hypot(x, y))',
    source: '0',
    boxValue: CORNER,
    exact: CORNER,
  }),
  example('Cube (3D)', 'A source and a sink. Move the slice to look inside.', {
    ...CENTRED,
    dimension: '3',
    degree: '2',
    cells: '16',
    source: '100*(exp(-12*hypot(x - 0.4, y - 0.3, z)^2) - exp(-12*hypot(x + 0.4, y + 0.3, z)^2))',
  }),
  example('Ball (3D)', 'A curved domain in 3D. Its cut cells take a few seconds.', {
    ...CENTRED,
    dimension: '3',
    degree: '2',
    cells: '6',
    domain: 'x^2 + y^2 + z^2 - 0.81',
    source: '6',
    exact: '0.81 - x^2 - y^2 - z^2',
  }),
];
