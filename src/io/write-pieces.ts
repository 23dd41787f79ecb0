// A .pvtu index, and beside it a .vtu piece from each rank. An index that is there always has its own pieces, whole.
import { readFile, rm } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Solution } from '../index.js';
import { toVtu } from '../output/index.js';
import { fitsXml, pieceTag, pvtuIndex } from '../output/pvtu.js';
import { viewOf, type Ranks } from '../output/view.js';
import { countOf, isFirst, onEveryRank, onFirstRank } from './every-rank.js';
import { asFileError, FileError } from './file-error.js';
import { checkDestination, filling } from './write-whole.js';
import type { RegularFile } from './writing/destination.js';
import { draftFile, type Draft } from './writing/replace-file.js';

const piecePath = (index: string, rank: number): string => index.replace(/\.pvtu$/i, `_${rank}.vtu`);

async function checkFile(path: string): Promise<RegularFile> {
  const destination = await checkDestination(path);
  if (destination.kind === 'file') return destination;
  throw new FileError(path, [{ message: 'a .pvtu file and its pieces must be regular files' }]);
}

/** This rank's files. It is collective. */
export function checkPieces(
  path: string,
  ranks?: Ranks,
): Promise<{ index?: RegularFile; piece: RegularFile }> {
  return onEveryRank(ranks, `checking ${path}`, async () => {
    if (/\.gz$/i.test(path))
      throw new FileError(path, [{ message: 'VTK reads no gzipped .pvtu; leave out .gz' }]);
    if (!fitsXml(basename(path)))
      throw new FileError(path, [{ message: 'the name of a .pvtu file cannot hold control characters' }]);
    const index = isFirst(ranks) ? await checkFile(path) : undefined;
    return { index, piece: await checkFile(piecePath(path, ranks?.rank ?? 0)) };
  });
}

const naming = <Result>(path: string, action: Promise<Result>): Promise<Result> =>
  action.catch((error: unknown) => {
    throw asFileError(path, error);
  });

/** Removes the old index, and those of its pieces that no rank will replace. */
async function removeOld(path: string, index: RegularFile, count: number): Promise<void> {
  if (!index.existing) return;
  const old = await readFile(index.path, 'utf8').catch(() => '');
  await rm(index.path, { force: true });
  for (let rank = count; old.includes(pieceTag(basename(piecePath(path, rank)))); rank++)
    await rm(piecePath(path, rank)).catch(() => undefined);
}

/** Nothing is replaced until every rank has its piece on disk. Then the old index goes first, and the new one comes last. */
export async function writePieces(path: string, solution: Solution): Promise<void> {
  const { ranks, hasEstimate } = viewOf(solution);
  const { index, piece } = await checkPieces(path, ranks);
  const [call, ownPath] = [`writing ${path}`, piecePath(path, ranks.rank)];
  const drafts: { piece?: Draft; index?: Draft } = {};
  let isPublished = false;
  try {
    // A step of its own, so that no temporary file lies about while the slowest rank computes.
    const bytes = await onEveryRank(ranks, call, () => Promise.resolve(solution).then(toVtu));
    await onEveryRank(ranks, call, async () => {
      drafts.piece = await naming(ownPath, draftFile(piece, filling(ownPath, [bytes])));
      if (!index) return;
      const names = Array.from({ length: countOf(ranks) }, (_, rank) => basename(piecePath(path, rank)));
      drafts.index = await naming(path, draftFile(index, filling(path, [pvtuIndex(names, hasEstimate)])));
    });
    await onFirstRank(ranks, call, () => naming(path, removeOld(path, index!, countOf(ranks))));
    await onEveryRank(ranks, call, async () => {
      await naming(ownPath, drafts.piece!.publish());
      isPublished = true;
    });
    await onFirstRank(ranks, call, () => naming(path, drafts.index!.publish()));
  } catch (error) {
    if (isPublished) await rm(piece.path).catch(() => undefined);
    throw error;
  } finally {
    drafts.piece?.discard();
    drafts.index?.discard();
  }
}
