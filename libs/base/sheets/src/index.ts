export { answerCells, type AnswerShape, fieldCell, parseResults, type Result } from './answers.js';
export { openTable, previewOf } from './open-table.js';
export * from './prompted-table.js';
export * from './source.js';
export { freeTitles, type NewCell, type NewCells, type Table, textOfCell } from './table.js';
export * from './tasks/sheet-tasks.js';
export type { FirstRequests } from './tasks/sheet-trial.task.js';
export { type PromptedSheet, SHEET_BYTES, type StoredSheet } from './tasks/stored-sheet.js';
export * from './xlsx/new-workbook.js';
