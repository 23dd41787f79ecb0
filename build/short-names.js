/**
 * The name of rank `index`. Pairs of letters use up a few common letters before they take in the next one, so that gzip's codes
 * for them stay short. It names nothing outside itself, since the minifier sends its text to a worker.
 */
export function shortName(index) {
  const letters = 'tersinolahucfdmpwgybvMxAkSEzIFB$CNTQOYRjPDLqGUJWHVZ_XK';
  if (index < letters.length) return letters[index];
  const pair = (index - letters.length) % letters.length ** 2;
  const newest = Math.floor(Math.sqrt(pair));
  const place = pair - newest ** 2;
  const [first, second] = place % 2 ? [place >> 1, newest] : [newest, place >> 1];
  return (
    letters[first] + letters[second] + (Math.floor((index - letters.length) / letters.length ** 2) || '')
  );
}
