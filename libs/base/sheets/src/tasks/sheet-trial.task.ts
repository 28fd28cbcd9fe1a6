import { TRIAL_ROWS } from '@sluice/contracts';
import type { Parent } from '@sluice/runtime';
import type { AnswerShape } from '../prompting/answers.js';
import { openPrompted, type PromptedSheet } from './stored-sheet.js';

/** How much of a row's cells is shown beside its answer. */
const SHOWN_LENGTH = 200_000;

export interface FirstRequests {
  shape: AnswerShape;
  /** The prompt's, and then the new ones. */
  columns: string[];
  rows: { line: number; cells: string[]; bodyText: string }[];
}

export async function run(input: PromptedSheet, parent: Parent): Promise<FirstRequests> {
  const { prompted, asking } = await openPrompted(input, parent);
  const { endpoint, fields, variables, bodyOf } = asking;
  const rows: FirstRequests['rows'] = [];
  for await (const { line, values } of prompted.prompts(TRIAL_ROWS)) {
    const cells = Array.from(values.values(), (cell) => cell.slice(0, SHOWN_LENGTH / variables.length));
    rows.push({ line, cells, bodyText: JSON.stringify(bodyOf(values)) });
  }
  return { shape: { endpoint, fields }, columns: [...variables, ...prompted.answerTitles], rows };
}
