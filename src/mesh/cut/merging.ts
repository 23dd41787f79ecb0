import type { Link, Piece, Pieces } from './pieces.js';

/** A piece smaller than this share of its cell joins a neighbour, by dimension. */
const LEAST_SHARE = [0, 0, 0.4, 0.3];
/** A piece this small next to its neighbour joins it however far the neighbour's host is. */
const NEGLIGIBLE = 1e-3;
/** A contact below this share of a cell's face only takes in a piece that is about as small. */
const POINT_CONTACT = 1e-10;
/** A speck below this share of a cell, with no neighbour in its phase, is an artefact of rounding. */
const SPECK = 1e-15;
/** So is a layer between two phases that is thinner than this, in grid units. */
const LEAST_THICKNESS = 1e-12;

const beyond = ({ first, second }: Link, piece: Piece): Piece => (first === piece ? second : first);

/** Lets artefacts take the phase of a piece that they touch. Left out, they would be holes with a boundary. */
function absorbArtefacts(links: readonly Link[]): void {
  let open = links.filter(({ first, second }) => !first.host || !second.host).sort((a, b) => b.area - a.area);
  for (let before = Infinity; open.length < before;) {
    before = open.length;
    open = open.filter(({ first, second }) => {
      const [artefact, host] = first.host ? [second, first.host] : [first, second.host];
      if (host && !artefact.host) [artefact.host, artefact.phase] = [host, host.phase];
      return !host;
    });
  }
}

/** The pieces that are no thicker than the error of the zero sets between which they lie. */
function slivers({ cells, links }: Pieces, candidates: readonly Piece[]): Set<Piece> {
  const areas = new Map(candidates.map((piece) => [piece, 0]));
  for (const { first, second, area } of links) {
    for (const piece of first.phase === second.phase ? [] : [first, second])
      if (areas.has(piece)) areas.set(piece, areas.get(piece)! + area);
  }
  const doubtAround = ({ cell }: Piece): number =>
    cells.subcellsOf(cell).reduce((most, { doubt }) => Math.max(most, doubt), 0);
  return new Set(
    candidates.filter((piece) => piece.volume < areas.get(piece)! * (LEAST_THICKNESS + doubtAround(piece))),
  );
}

/** Gives each piece a host: itself if it is large, or that of the neighbour with which it shares most. */
export function chooseHosts(all: Pieces): void {
  const {
    cells: { tree },
    ofCell,
    links,
  } = all;
  const { dimension } = tree.grid;
  const shareOf = ({ volume, cell }: Piece): number => volume / tree.cellWidth(cell) ** dimension;
  const small: Piece[] = [];
  for (const pieces of ofCell.values()) {
    for (const piece of pieces) {
      if (shareOf(piece) >= LEAST_SHARE[dimension]) piece.host = piece;
      else small.push(piece);
    }
  }
  const attach = (piece: Piece): boolean => {
    const least =
      shareOf(piece) > POINT_CONTACT ? POINT_CONTACT * tree.cellWidth(piece.cell) ** (dimension - 1) : -1;
    let highest = -1;
    for (const link of piece.contacts) {
      const { host, distance } = beyond(link, piece);
      const score = link.area / (1 + distance) ** 2;
      if (
        !host ||
        link.area <= least ||
        score <= highest ||
        (distance >= dimension && piece.volume >= NEGLIGIBLE * host.volume)
      )
        continue;
      highest = score;
      piece.host = host;
      piece.distance = distance + 1;
    }
    return highest >= 0;
  };
  // Pieces next to a host go first. Where all are small, as in a thin filament, the largest become hosts.
  let waiting = small.sort((a, b) => b.volume - a.volume);
  for (let round = 0; round < dimension; round++) waiting = waiting.filter((piece) => !attach(piece));
  const thin = slivers(all, waiting);
  for (const piece of waiting)
    if (!attach(piece) && shareOf(piece) > SPECK && !thin.has(piece)) piece.host = piece;
  waiting = waiting.filter(({ host }) => !host);
  if (waiting.length > 0) absorbArtefacts([...links, ...waiting.flatMap(({ contacts }) => contacts)]);
}
