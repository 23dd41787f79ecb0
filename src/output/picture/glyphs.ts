// A stroke font of the few characters in labels. A digit is 6 wide and 10 high, with y upward from the baseline.

/** The x and y of each vertex in turn. */
export type Stroke = number[];

export const DIGIT_HEIGHT = 10;

/** Part of an ellipse, between angles in degrees. */
function arc(x: number, y: number, rx: number, ry: number, from: number = 0, to: number = 360): Stroke {
  const steps = 20;
  return Array.from({ length: steps + 1 }, (_, step) => {
    const angle = ((from + ((to - from) * step) / steps) * Math.PI) / 180;
    return [x + rx * Math.cos(angle), y + ry * Math.sin(angle)];
  }).flat();
}

const SIX = [arc(3, 3.2, 3, 3.2), arc(3.8, 4.4, 3.8, 5.6, 68, 195)];

const STROKES: Record<string, Stroke[]> = {
  0: [arc(3, 5, 3, 5)],
  1: [[1, 8, 3.6, 10, 3.6, 0]],
  2: [[...arc(3, 7.3, 2.8, 2.7, 165, -38), 0.2, 0, 6, 0]],
  3: [arc(2.9, 7.6, 2.7, 2.4, 155, -90), arc(2.9, 2.6, 3, 2.6, 90, -160)],
  4: [[4.6, 0, 4.6, 10, 0, 2.8, 6.3, 2.8]],
  5: [[5.4, 10, 1, 10, ...arc(2.8, 3.2, 3.1, 3.2, 135, -150)]],
  6: SIX,
  7: [[0, 10, 6, 10, 2, 0]],
  8: [arc(3, 7.65, 2.6, 2.35), arc(3, 2.65, 3, 2.65)],
  9: SIX.map((stroke) => stroke.map((value, at) => (at % 2 ? DIGIT_HEIGHT : 6) - value)),
  '.': [arc(0.5, 0.3, 0.3, 0.3)],
  '-': [[0.5, 4.5, 5.5, 4.5]],
  '=': [
    [0, 3, 6, 3],
    [0, 6, 6, 6],
  ],
  ' ': [],
  e: [[0, 3.6, ...arc(3, 3.6, 3, 3.6, 0, 320)]],
  u: [
    [0.3, 7.2, ...arc(3, 2.7, 2.7, 2.7, 180, 360)],
    [5.7, 7.2, 5.7, 0],
  ],
  x: [
    [0.3, 0, 5.7, 7.2],
    [0.3, 7.2, 5.7, 0],
  ],
  y: [
    [0, 7.2, 3, 0],
    [6, 7.2, 2, -2.4, 1.4, -3, 0.4, -3],
  ],
  z: [[0.5, 7.2, 5.5, 7.2, 0.4, 0, 5.7, 0]],
};

/** The strokes of a text that starts at the origin. */
export function typeset(text: string): { strokes: Stroke[]; width: number } {
  const gap = 2.6;
  let start = 0;
  const strokes = [...text].flatMap((character) => {
    const moved = STROKES[character].map((stroke) =>
      stroke.map((value, at) => (at % 2 ? value : value + start)),
    );
    start += gap + ('. '.includes(character) ? 1 : 6);
    return moved;
  });
  return { strokes, width: start - gap };
}
