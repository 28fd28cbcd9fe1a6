import { Environment } from '@sluice/config';
import type { TrialRowView, TrialView } from '@sluice/contracts';
import { Bookmark } from '../run/bookmark.js';
import { dollars } from '../run/progress.js';
import { outPathOf, writeResults } from '../run/results-file.js';
import { asJsonl, besideTable } from './answers.js';
import type { CompareFlags } from './flags.js';
import { follow, startOrResume } from './follow.js';
import { type Order, orderOf } from './order.js';
import { likelyCostOf, sentencesOf, tableOf } from './report.js';
import { TrialsApi } from './trials-api.js';

export async function compare(path: string, flags: CompareFlags): Promise<number> {
  const api = new TrialsApi(new Environment(process.env));
  process.on('SIGINT', () => {
    console.error('\nStopped. A trial that has started runs on. Repeat the command to follow it again.');
    process.exit(130);
  });
  const order = await orderOf(api, path, flags);
  const outPath = outPathOf(path, order.input.extension, flags.out, 'compared');
  if (flags.dryRun) return dryRun(api, order, flags);
  const bookmark = new Bookmark(outPath);
  const trial = await follow(api, await startOrResume(api, order, bookmark, flags));
  // First, so that the report is not lost if the answers cannot be written.
  if (flags.json) console.log(JSON.stringify(trial, null, 2));
  else if (trial.candidates.length > 0) console.log(tableOf(trial));
  for (const sentence of sentencesOf(trial)) console.error(sentence);

  const firstErrors = new Map<string, string>();
  const [{ table }, rows] = [order.input, notingErrors(api.rows(trial.id), trial.names, firstErrors)];
  const content = table ? besideTable(table, trial.names, rows) : asJsonl(trial.names, rows);
  await writeResults(content, outPath, bookmark, order.fingerprint);
  if (trial.finished_at !== null) bookmark.remove();
  for (const [name, error] of firstErrors) console.error(`The first error of ${name}: ${JSON.stringify(error)}`);
  console.error(`It has cost ${dollars(trial.cost_usd)}. The answers are in ${outPath}`);
  if (trial.status === 'completed') return 0;
  console.error(whyIncomplete(trial));
  return 1;
}

async function dryRun(api: TrialsApi, order: Order, { json }: CompareFlags): Promise<number> {
  const { fileIds, body } = await order.upload();
  // A file that cannot be removed expires by itself.
  const estimate = await api
    .estimateTrial(body)
    .finally(() => Promise.allSettled(fileIds.map((id) => api.removeFile(id))));
  const { rows, calls, reused, worst_case_usd: worst } = estimate;
  console.log(
    json
      ? JSON.stringify(estimate, null, 2)
      : `Rows: ${rows}. Calls: ${calls}. Answered before, and so free: ${reused}. ${likelyCostOf(estimate)} Worst case: ${dollars(worst)}. Nothing was run.`,
  );
  return 0;
}

/** The rows are read only once, since a department may erase them on delivery. */
async function* notingErrors(
  rows: AsyncIterable<TrialRowView>,
  names: string[],
  firstErrors: Map<string, string>,
): AsyncGenerator<TrialRowView, undefined> {
  for await (const row of rows) {
    for (const [at, name] of names.entries()) {
      const error = row.answers[at]?.error;
      if (error && !firstErrors.has(name)) firstErrors.set(name, error);
    }
    yield row;
  }
}

function whyIncomplete({ status, finished_at: finishedAt, error, waiting }: TrialView): string {
  if (finishedAt !== null) return `The trial ended as ${status}. ${error?.message ?? ''}`.trim();
  return `The trial has reached its cap or a budget, and waits. ${waiting?.message ?? ''} To go on, repeat the command with a higher --max-cost, or when the budget has room.`;
}
