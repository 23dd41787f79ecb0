export { complement, difference, intersection, named, union } from './combinations.js';
export { polygon } from './polygon.js';
export { ball, box, cone, cylinder, halfSpace, torus } from './solids.js';
export { rotate, scale, translate } from './transforms.js';
export type { Point, Shape, ShapeLike } from './arguments.js';
