export {
  answerCells,
  type AnswerShape,
  customIdOf,
  fieldCell,
  parseResults,
  type Result,
} from './prompting/answers.js';
export { asCsv } from './as-csv.js';
export { type Asking, askingByPrompt, columnsOf } from './prompting/asking.js';
export { columnKey } from './column-names.js';
export { expectationOf } from './prompting/expectation.js';
export { isDocumentName, type NamedFile, refuseFiles } from './prompting/file-names.js';
export { jsonAsFile } from './json-rows.js';
export { openTable, previewOf } from './open-table.js';
export * from './prompting/prompted-table.js';
export * from './source.js';
export { freeTitles, type NewCell, type NewCells, type Table, textOfCell } from './table.js';
export * from './tasks/sheet-tasks.js';
export type { FirstRequests } from './tasks/sheet-trial.task.js';
export { type PromptedSheet, SHEET_BYTES, type StoredSheet } from './tasks/stored-sheet.js';
export * from './xlsx/new-workbook.js';
