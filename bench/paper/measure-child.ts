// The child process of measure-apart.ts: measures one cell and prints the result as JSON.
import { EXPERIMENTS } from './experiments.js';
import { measure } from './measure.js';

const [key, status] = process.argv.slice(2);
const cell = EXPERIMENTS.flatMap(({ cells }) => cells).find((candidate) => candidate.key === key);
if (cell === undefined) throw new Error(`There is no cell "${key}"`);
console.log(JSON.stringify(measure(cell, status)));
