export { answerCells, answersAlone, latestResults, parseResults, type Result } from './answers.js';
export * from './open-table.js';
export * from './prompted-table.js';
export * from './source.js';
export { type Table, textOfCell } from './table.js';
export type { NewCells } from './table.js';
export { fieldCell } from './answers.js';
export { freeTitles } from './table.js';
