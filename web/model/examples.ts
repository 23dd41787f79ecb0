// The examples are the files that the command reads.
const FILES = import.meta.glob<string>('../../examples/{problems,validation}/*.json', {
  query: '?raw',
  import: 'default',
  eager: true,
});

export interface Example {
  /** That of its file. */
  name: string;
  title: string;
  summary: string;
  file: string;
}

/** Any example file, without the key that only editors use. */
export function exampleFile(name: string): string | undefined {
  const path = Object.keys(FILES).find((known) => known.endsWith(`/${name}.json`));
  return path && FILES[path].replace(/^ *"\$schema".*\n/m, '');
}

export const EXAMPLES: readonly Example[] = [
  [
    'floor-heating',
    'Floor heating',
    'Pipes at 35 °C in screed, over insulation. The room is at 20 °C, and a rug covers part of the floor.',
  ],
  [
    'nafems-t4',
    'Cooled plate (NAFEMS T4)',
    'One edge is at 100 °C, and air cools two others. The published temperature is 18.25 °C.',
  ],
  [
    'iso-10211-roof',
    'Roof section (ISO 10211)',
    'An aluminium profile bridges the insulation. The published loss is 9.5 W/m.',
  ],
  [
    'iso-10211-balcony',
    'Balcony, 3D (ISO 10211)',
    'A slab passes through an insulated wall. The published flows are 46.09, 13.89 and −59.98 W.',
  ],
  [
    'drilled-block',
    'Block with a hot bore, 3D',
    'The bore is at 100 °C, and the block loses heat to air at 20 °C.',
  ],
  [
    'wire-in-tube',
    'Wire in a tube',
    'The potential between a wire at 1 V and an earthed tube. The exact capacitance is 6.246548 ε.',
  ],
  [
    'sheet-pile',
    'Seepage under a wall',
    'Groundwater passes under a sheet pile, in sand above silt. u is the head, in metres.',
  ],
  [
    'well',
    'Pumped well',
    'The drawdown around a well in two zones of rock. Thiem’s formula gives 8.06229 and 0.383236 m.',
  ],
  [
    'l-shape',
    'L-shaped corner',
    'The gradient is infinite in the corner. Show the mesh to see where it was refined.',
  ],
  [
    'sine-square',
    'Sine on a square',
    'A smooth solution. Double the cells and open the Solver tab: only primal coarsening slows down.',
  ],
].map(([name, title, summary]) => ({ name, title, summary, file: exampleFile(name)! }));
