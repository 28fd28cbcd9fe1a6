import type { Task } from '@sluice/runtime';
import type { run as fromJson } from './json-sheet.task.js';
import type { run as answers } from './sheet-answers.task.js';
import type { run as preview } from './sheet-preview.task.js';
import type { run as requests } from './sheet-requests.task.js';
import type { run as trial } from './sheet-trial.task.js';

/** The largest workbook is read three times over within this. */
const cpuMs = 300_000;

/** A small file can unpack to a great many cells, so a server reads a spreadsheet only in a helper. */
export const SHEET_TASKS: {
  preview: Task<typeof preview>;
  trial: Task<typeof trial>;
  requests: Task<typeof requests>;
  answers: Task<typeof answers>;
  fromJson: Task<typeof fromJson>;
} = {
  preview: { name: 'sheet-preview', cpuMs },
  trial: { name: 'sheet-trial', cpuMs },
  requests: { name: 'sheet-requests', cpuMs },
  answers: { name: 'sheet-answers', cpuMs },
  fromJson: { name: 'json-sheet', cpuMs },
};
