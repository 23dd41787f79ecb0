// Compiles stencils into the Stencil and Term records of ../operator.ts.
import { Kind, Stencil, Term, TERM_BYTES } from '../operator';
import { slot } from '../scratch';
import { entry } from '../spans';
import { denseAddress, isDense, Pattern, rowsOf } from './blocks';
import { Stream } from './copy-dense';
import { Entry, SumSearch } from './find-sums';
import { recordAt } from './list';
import { SumKind } from './sum-table';

/** Term records that stand for a Kronecker block, or for a diagonal block and its inverse. Each use scales a copy. */
@unmanaged export class Template {
  terms: usize;
  count: i32;
  /** Of those, how many come first and are left out of the inverse. Sweeps treat them as upper terms. */
  leftOut: i32;
  inverse: usize;
  inverseCount: i32;
}

@unmanaged export class StencilJob {
  scale: f64;
  stencils: Pattern;
  /** The diagonal blocks, if the matrix is symmetric. The result of a Kronecker sum is its template. */
  centres: SumSearch;
  withInverses: i32;
  /** The rows of a block that is not trimmed; and per sum of `centres`, the unit of an inverse that is in singles. */
  size: i32;
  units: usize;
  dimension: i32;
  /** Per Kronecker block, its template, if it has one yet. */
  templates: usize;
  /** The block whose template the count stopped for. */
  missing: i32;
  termCount: i32;
  /** The first Stencil record, and the next Term record. */
  records: usize;
  next: usize;
}

@inline function isSymmetric(job: StencilJob): bool {
  return changetype<usize>(job.centres) != 0;
}

@inline function centreOf(job: StencilJob, stencil: i32): Entry {
  return recordAt<Entry>(job.centres.entries.start, stencil);
}

/** The address of the template for a stencil's whole diagonal block, or 0. */
@inline function centreTemplate(job: StencilJob, stencil: i32): usize {
  if (!isSymmetric(job)) return 0;
  const sum = job.centres.table.sumAt(~centreOf(job, stencil).value);
  return sum.kind == SumKind.Kronecker ? <usize>sum.result : 0;
}

@inline function templateOf(job: StencilJob, block: i32): Template {
  return load<Template>(job.templates + (<usize>block << 2));
}

/** Counts the Term records of the stencils [begin, end). Returns the stencil that it reached. */
export function countStencilTerms(begin: i32, end: i32, job: StencilJob): i32 {
  const stencils = job.stencils;
  for (let stencil = begin; stencil < end; stencil++) {
    const centre = centreTemplate(job, stencil);
    let count = centre ? changetype<Template>(centre).count + changetype<Template>(centre).inverseCount : job.withInverses;
    for (let at = stencils.startOf(stencil); at < stencils.startOf(stencil + 1); at++) {
      const block = stencils.blockAt(at);
      if (centre && stencils.columnAt(at) == 0) continue;
      if (isDense(block)) count++;
      else if (changetype<usize>(templateOf(job, block))) count += templateOf(job, block).count;
      else {
        job.missing = block;
        return stencil;
      }
    }
    job.termCount += count;
  }
  return end;
}

@inline function copyTerm(from: usize, to: usize): void {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, 16), 16);
}

function addCopies(job: StencilJob, terms: usize, count: i32, offset: i32, scale: f64): void {
  for (; count > 0; count--, terms += TERM_BYTES, job.next += TERM_BYTES) {
    copyTerm(terms, job.next);
    changetype<Term>(job.next).scale *= scale;
    changetype<Term>(job.next).offset = offset;
  }
}

/** The term holds the block and its stream, until copy-dense.ts gives it an address. */
@inline function addDense(job: StencilJob, block: i32, stream: Stream, offset: i32, scale: f64): Term {
  const term = changetype<Term>(job.next);
  job.next += TERM_BYTES;
  term.scale = scale;
  term.kind = Kind.Dense;
  term.offset = offset;
  term.x = block;
  term.stream = stream;
  return term;
}

@inline function addInverse(job: StencilJob, sum: i32, scale: f64): void {
  const block = job.centres.table.sumAt(sum).result;
  const term = addDense(job, block, Stream.Done, 0, job.units ? scale * load<f64>(entry(job.units, sum)) : scale);
  term.x = denseAddress(block);
  term.y = term.z = rowsOf(block, job.size);
}

/** Adds a stencil's terms with offsets from `least` to `most`. */
function addTerms(job: StencilJob, stencil: i32, least: i32, most: i32): void {
  const stencils = job.stencils;
  for (let at = stencils.startOf(stencil), end = stencils.startOf(stencil + 1); at < end; at++) {
    const offset = stencils.columnAt(at);
    if (offset < least || offset > most) continue;
    const block = stencils.blockAt(at), scale = job.scale * stencils.scaleAt(at);
    if (isDense(block)) {
      addDense(job, block, offset ? Stream.Others : Stream.Diagonal, offset, scale);
      recordAt<Stencil>(job.records, stencil).hasDense = 1;
    } else addCopies(job, templateOf(job, block).terms, templateOf(job, block).count, offset, scale);
  }
}

/** If the terms [first, end) are those of a row of ../star-rows.ts, puts them in its order. */
function arrangeAsStar(first: usize, end: usize, dimension: i32): bool {
  if (end - first != <usize>(2 * dimension) * TERM_BYTES) return false;
  let taken = 0;
  for (let at = first; at < end; at += TERM_BYTES) {
    const term = changetype<Term>(at), axis = term.kind - Kind.RankOneX;
    const place = axis + (term.offset > 0 ? dimension : 0);
    const farAlongX = axis == 0 && abs(term.offset) != 1;
    if (axis >= dimension || farAlongX || taken & (1 << place)) return false;
    taken |= 1 << place;
    copyTerm(at, slot(0) + <usize>place * TERM_BYTES);
  }
  for (let at = first; at < end; at += TERM_BYTES) copyTerm(slot(0) + at - first, at);
  return true;
}

/** Writes the stencils [begin, end) into zeroed records. */
export function writeStencils(begin: i32, end: i32, job: StencilJob): i32 {
  for (let stencil = begin; stencil < end; stencil++) {
    const record = recordAt<Stencil>(job.records, stencil);
    record.terms = job.next;
    addTerms(job, stencil, i32.MIN_VALUE, -1);
    record.lowerEnd = job.next;
    addTerms(job, stencil, i32(isSymmetric(job)), i32.MAX_VALUE);
    record.upperEnd = record.end = job.next;
    if (!isSymmetric(job)) continue;

    const centre = centreOf(job, stencil), scale = job.scale * centre.scale;
    const template = changetype<Template>(centreTemplate(job, stencil)), hasTemplate = changetype<usize>(template) != 0;
    if (hasTemplate) {
      const isDiagonal = template.count == 1 && changetype<Term>(template.terms).kind == Kind.Diagonal;
      record.isStar = i32(isDiagonal && arrangeAsStar(record.terms, job.next, job.dimension));
      record.upperEnd += <usize>template.leftOut * TERM_BYTES;
      addCopies(job, template.terms, template.count, 0, scale);
    } else addTerms(job, stencil, 0, 0);
    record.end = job.next;
    record.inverse = changetype<Term>(job.next);
    // Of a fast diagonalisation's three terms, a sweep reads the scale of the table alone.
    if (hasTemplate) addCopies(job, template.inverse, template.inverseCount, 0, 1 / scale);
    else if (job.withInverses) addInverse(job, ~centre.value, 1 / scale);
  }
  return end;
}
