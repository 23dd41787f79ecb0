// The levels that h-multigrid implies. Coarse elements have no outlines to draw, so each pixel looks up its own.
import { createMesh, type MeshOptions } from '../../src/index.js';
import { agglomerate } from '../../src/mesh/agglomeration.js';
import { OUTSIDE } from '../../src/mesh/elements.js';
import { dataOf, type MeshData } from '../../src/mesh/mesh.js';
import { findPlace } from '../../src/mesh/place.js';
import type { ImagePanel } from '../plot/image-grid.js';

const WIDTH = 640;
const WHITE = 0xffffff;

/** The ranges of red, green and blue. */
type Palette = readonly (readonly [low: number, high: number])[];

// prettier-ignore
const ANY: Palette = [[50, 240], [50, 240], [50, 240]];
// prettier-ignore
const GREEN_AND_BLUE: Palette[] = [[[40, 170], [180, 245], [20, 90]], [[10, 90], [50, 150], [160, 255]]];

/** Park and Miller's generator: seeded, so that a figure changes only when its mesh does. */
function createRandom(): () => number {
  let state = 2019;
  return () => (state = (state * 48271) % 0x7fffffff) / 0x7fffffff;
}

function randomColour(palette: Palette, random: () => number): number {
  return palette.reduce((colour, [low, high]) => (colour << 8) | (low + random() * (high - low)), 0);
}

function elementsOfPixels(data: MeshData, height: number): Int32Array {
  const { lower, spacing, cells } = data.tree.grid;
  const along = (axis: number, share: number): number => lower[axis] + share * cells[axis] * spacing[axis];
  return Int32Array.from({ length: WIDTH * height }, (_, pixel) => {
    const x = along(0, ((pixel % WIDTH) + 0.5) / WIDTH);
    const y = along(1, 1 - (Math.floor(pixel / WIDTH) + 0.5) / height);
    return findPlace(data, [x, y])?.element ?? OUTSIDE;
  });
}

/** One panel per level of a 2D mesh of one or two phases, finest first. */
export function hierarchyPanels(options: MeshOptions): ImagePanel[] {
  const data = dataOf(createMesh(options));
  const { tree, cut } = data;
  const { cells, spacing } = tree.grid;
  const height = Math.round((WIDTH * cells[1] * spacing[1]) / (cells[0] * spacing[0]));
  const random = createRandom();
  let elements = elementsOfPixels(data, height);
  let palettes = Array.from({ length: (cut ?? tree).count }, (_, element) =>
    cut && options.interfaces ? GREEN_AND_BLUE[cut.phase[element]] : ANY,
  );
  const panels: ImagePanel[] = [];
  const addPanel = (): void => {
    const colourOf = palettes.map((palette) => randomColour(palette, random));
    const colours = elements.map((element) => (element === OUTSIDE ? WHITE : colourOf[element]));
    const count = `${palettes.length} element${palettes.length === 1 ? '' : 's'}`;
    panels.push({ caption: `Level ${panels.length}: ${count}`, raster: { width: WIDTH, height, colours } });
  };
  addPanel();
  for (const { parent, count } of agglomerate(tree, cut)) {
    const coarse = new Array<Palette>(count);
    palettes.forEach((palette, element) => (coarse[parent[element]] = palette));
    palettes = coarse;
    elements = elements.map((element) => (element === OUTSIDE ? OUTSIDE : parent[element]));
    addPanel();
  }
  return panels;
}
