import { encodePng, type Raster } from '../../src/output/picture/encode-png.js';
import { element, svgDocument, text } from './svg.js';

export interface ImagePanel {
  caption: string;
  raster: Raster;
}

const COLUMNS = 3;
const PANEL_WIDTH = 300;
const GAP = 16;
const TITLE_HEIGHT = 44;
const CAPTION_HEIGHT = 34;

/** A standalone SVG document of equally shaped images, in rows. */
export function renderImageGrid(title: string, panels: readonly ImagePanel[]): string {
  const panelHeight = (PANEL_WIDTH * panels[0].raster.height) / panels[0].raster.width;
  const width = GAP + COLUMNS * (PANEL_WIDTH + GAP);
  const height = TITLE_HEIGHT + Math.ceil(panels.length / COLUMNS) * (panelHeight + CAPTION_HEIGHT);
  const drawn = panels.flatMap(({ caption, raster }, index) => {
    const x = GAP + (index % COLUMNS) * (PANEL_WIDTH + GAP);
    const y = TITLE_HEIGHT + Math.floor(index / COLUMNS) * (panelHeight + CAPTION_HEIGHT);
    const href = `data:image/png;base64,${Buffer.from(encodePng(raster)).toString('base64')}`;
    return [
      element('image', { x, y, width: PANEL_WIDTH, height: panelHeight, href }),
      text(caption, { x: x + PANEL_WIDTH / 2, y: y + panelHeight + 17, 'text-anchor': 'middle' }),
    ];
  });
  return svgDocument(title, { width, height, titleLeft: GAP }, drawn);
}
