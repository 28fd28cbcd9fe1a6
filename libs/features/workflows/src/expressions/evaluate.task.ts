export { evaluate as run } from './evaluation.js';
