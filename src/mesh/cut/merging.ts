import { best } from '../../geometry/region.js';
import type { Piece, Pieces } from './pieces.js';

/** A piece smaller than this share of its cell joins a neighbour, by dimension. */
const LEAST_SHARE = [0, 0, 0.4, 0.3];
/** A piece this small next to its neighbour joins it however far the neighbour's host is. */
const NEGLIGIBLE = 1e-3;
/** A speck below this share of a cell, with no neighbour, is an artefact of rounding. */
const SPECK = 1e-15;

/** Gives each piece a host: itself if it is large, or that of the neighbour with which it shares most. */
export function chooseHosts({ cells, ofCell }: Pieces): void {
  const { dimension } = cells.tree.grid;
  const small: { piece: Piece; share: number }[] = [];
  for (const piece of [...ofCell.values()].flat()) {
    const share = piece.volume / cells.regionOf(piece.cell).width[0] ** dimension;
    if (share >= LEAST_SHARE[dimension]) piece.host = piece;
    else small.push({ piece, share });
  }
  const attach = (piece: Piece): boolean => {
    const open = [...piece.contacts].filter(
      ([other]) =>
        other.host && (other.distance < dimension || piece.volume < NEGLIGIBLE * other.host.volume),
    );
    if (open.length === 0) return false;
    const [neighbour] = best(open, ([other, area]) => area / (1 + other.distance) ** 2);
    piece.host = neighbour.host;
    piece.distance = neighbour.distance + 1;
    return true;
  };
  // Pieces next to a host go first. Where all are small, as in a thin filament, the largest become hosts.
  let waiting = small.sort((a, b) => b.piece.volume - a.piece.volume);
  for (let round = 0; round < dimension; round++) waiting = waiting.filter(({ piece }) => !attach(piece));
  for (const { piece, share } of waiting) if (!attach(piece) && share > SPECK) piece.host = piece;
}
