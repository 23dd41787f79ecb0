// Describes one binary by what it shares with another.

/** A shorter run takes less room written out than referred to. */
const MIN_RUN = 24;

/** The parts of `target` in order: `[start, end]` for a run of `base`, and base64 for bytes of its own. */
export function delta(base, target) {
  const keyAt = (bytes, at) => bytes.toString('latin1', at, at + MIN_RUN);
  const starts = new Map();
  for (let at = 0; at + MIN_RUN <= base.length; at++) {
    const key = keyAt(base, at);
    if (!starts.has(key)) starts.set(key, []);
    starts.get(key).push(at);
  }

  function longestRun(at) {
    let longest = [0, 0];
    for (const start of starts.get(keyAt(target, at)) ?? []) {
      let end = start + MIN_RUN;
      while (end < base.length && base[end] === target[at + end - start]) end++;
      if (end - start > longest[1] - longest[0]) longest = [start, end];
    }
    return longest;
  }

  const parts = [];
  let described = 0;
  for (let at = 0; at < target.length;) {
    const [start, end] = longestRun(at);
    if (start === end) {
      at++;
      continue;
    }
    if (described < at) parts.push(target.toString('base64', described, at));
    parts.push([start, end]);
    described = at += end - start;
  }
  if (described < target.length) parts.push(target.toString('base64', described));
  return parts;
}
