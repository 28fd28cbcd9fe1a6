import { hash, randomUUID } from 'node:crypto';
import {
  asObject,
  formatUsd,
  isObject,
  parseUsd,
  type RunEstimate,
  type RunView,
  sum,
  UsageError,
} from '@sluice/contracts';
import { fieldCell, freeTitles, type NewCells, type Table } from '@sluice/sheets';
import { Bookmark } from '../run/bookmark.js';
import { openSheet } from '../run/input/open-sheet.js';
import { dollars } from '../run/progress.js';
import { outPathOf, writeResults } from '../run/results-file.js';
import type { RunFlags } from '../run/run.js';
import { fileSource } from '../run/input/source.js';
import { warnOnce, workflowNamed } from './files.js';
import { isAtCap, RunsApi } from './runs-api.js';
import { AGENT_ROOM, hasAgentsLeft, troublesOf } from './troubles.js';
import { estimateText } from './workflow.js';

const AT_ONCE = 16;
const WAIT_SECONDS = 2;
const MAX_ROWS = 20_000;
const MAX_COLUMNS = 100;
const BATCH_FLAGS = ['param', 'embeddings', 'attach', 'reuse', 'validate', 'sample', 'by', 'restart'] as const;

interface RowRun {
  line: number;
  input: Record<string, string>;
  run?: RunView;
  refusal?: string;
}

async function rowsOf(table: Table, limit = Infinity): Promise<RowRun[]> {
  const rows: RowRun[] = [];
  const titles = table.header.cells.map((title) => title.trim());
  const counts = Map.groupBy(titles, (title) => title);
  // A repeated title gives its last column. The others can be reached by their names.
  const keys = titles.flatMap((title, at) =>
    title === ''
      ? []
      : [title, ...(counts.get(title)?.length === 1 ? [] : [table.header.names[at] ?? ''])].map((key) => ({ key, at })),
  );
  for await (const { line, cells, skipReason } of table.rows()) {
    if (skipReason) continue;
    const input = Object.fromEntries(keys.map(({ key, at }) => [key, cells[at]?.trim() ?? '']));
    if (rows.push({ line, input }) >= limit) break;
    if (rows.length > MAX_ROWS)
      throw new UsageError(`A workflow can be run on at most ${MAX_ROWS} rows at once: split the sheet.`);
  }
  return rows;
}

async function eachOf(rows: RowRun[], work: (row: RowRun) => Promise<void>): Promise<void> {
  const left = rows.values();
  const workOn = async (): Promise<void> => {
    for (const row of left) await work(row);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, workOn));
}

/** The members of outputs that are objects become columns. */
function withOutputs(table: Table, rows: RowRun[]): AsyncIterable<Buffer | string> {
  const outputs = rows.flatMap(({ run }) => (run?.output == null ? [] : [run.output]));
  const names = [...new Set(outputs.flatMap((output) => Object.keys(asObject(output))))];
  const fields = outputs.every(isObject) && names.length > 0 && names.length <= MAX_COLUMNS ? names : undefined;
  const byLine = new Map(rows.map((row) => [row.line, row]));
  async function* cells(): AsyncGenerator<NewCells, undefined> {
    for await (const { line, skipReason } of table.rows()) {
      const { run, refusal = skipReason ?? 'Not run.' } = byLine.get(line) ?? {};
      const values = fields?.map((name) => asObject(run?.output)[name]) ?? [run?.output];
      const problem = run
        ? (run.error?.message ??
          run.waiting?.message ??
          (run.status === 'cancelled' ? 'Cancelled.' : troublesOf([run]).join(' ')))
        : refusal;
      yield {
        line,
        cells: [
          ...values.map((value) => fieldCell(JSON.stringify(value ?? null))),
          run ? { number: run.cost_usd } : '',
          problem,
          run?.id ?? '',
        ],
      };
    }
  }
  return table.withColumns(freeTitles(table, [...(fields ?? ['output']), 'cost', 'error', 'run']), cells());
}

/** Starts a run for each row, with the row's cells as its input. Repeating the command follows the same runs. */
export async function runSheet(path: string, workflow: string, flags: RunFlags): Promise<number> {
  if ((flags.model ?? flags.prompt ?? flags.system ?? flags.template ?? flags.schema ?? flags.maxTokens) !== undefined)
    throw new UsageError('With --workflow, the models and prompts are in the workflow.');
  const forBatches = BATCH_FLAGS.find((name) => flags[name] !== undefined);
  if (forBatches) throw new UsageError(`--${forBatches} cannot be used with --workflow.`);
  const [api, named] = [new RunsApi(), workflowNamed(workflow)];
  const { table } = await openSheet(fileSource(path, flags.encoding), flags);
  const rows = await rowsOf(table, flags.limit);
  if (rows.length === 0) throw new UsageError(`${path} has no rows.`);
  if (flags.dryRun) {
    const [estimates, lane]: [RunEstimate[], string?] = [[], flags.economy ? 'economy' : undefined];
    await eachOf(rows, async ({ input }) => void estimates.push(await api.estimate({ ...named, input, lane })));
    warnOnce(workflow, estimates[0]?.warnings);
    console.log(`Runs: ${rows.length}. ${estimateText(estimates)}`);
    return 0;
  }
  // A faulty workflow is named once, and not for each row.
  warnOnce(workflow, (await api.estimate(named)).warnings);

  const outPath = outPathOf(path, table.extension, flags.out);
  const bookmark = new Bookmark(outPath);
  const fingerprint = hash('sha256', JSON.stringify([api.url, named, rows]));
  const shareOf = (usd: string | undefined): string | undefined =>
    usd && formatUsd((parseUsd(usd) ?? 0n) / BigInt(rows.length));
  const mark =
    bookmark.read(fingerprint) ??
    bookmark.write({
      fingerprint,
      fileId: randomUUID(),
      maxCostUsd: flags.maxCost,
      lane: flags.economy ? 'economy' : undefined,
    });
  const capUsd = shareOf(flags.maxCost);
  await eachOf(rows, async (row) => {
    const body = {
      ...named,
      input: row.input,
      priority: 'batch',
      lane: mark.lane,
      max_cost_usd: shareOf(mark.maxCostUsd),
    };
    try {
      row.run = await api.start(body, `${mark.fileId} ${row.line}`);
      if (capUsd !== undefined && !row.run.finished_at && capUsd !== row.run.max_cost_usd)
        row.run = await api.setCap(row.run.id, capUsd);
    } catch (error) {
      // A row that does not fit the workflow's schema stops no other.
      if (!(error instanceof UsageError) || !/^Sluice answered (400|409|413)/.test(error.message)) throw error;
      row.refusal = error.message;
    }
  });
  console.error(`Following ${rows.length} runs.`);

  let [settled, saidAtMs] = [0, Date.now()];
  await eachOf(rows, async (row) => {
    while (row.run && !row.run.finished_at && row.run.status !== 'waiting_for_input' && !isAtCap(row.run)) {
      row.run = await api.get(row.run.id, WAIT_SECONDS);
      if (Date.now() - saidAtMs < 5000) continue;
      saidAtMs = Date.now();
      console.error(`${settled}/${rows.length}. ${row.run.waiting?.message ?? ''}`);
    }
    settled++;
  });
  await writeResults(withOutputs(table, rows), outPath, bookmark, fingerprint);

  const runs = rows.flatMap(({ run }) => run ?? []);
  const [succeeded, open] = [
    runs.filter(({ status }) => status === 'succeeded'),
    runs.filter(({ finished_at: at }) => !at),
  ];
  const cost = formatUsd(sum(runs.map(({ cost_usd: usd }) => parseUsd(usd) ?? 0n)));
  console.log(`${succeeded.length} of ${rows.length} succeeded, for ${dollars(cost)}. The results are in ${outPath}`);
  for (const sentence of troublesOf(runs)) console.error(sentence);
  if (open.length === 0) bookmark.remove();
  else
    console.error(
      `${open.length} wait for input, or for a higher --max-cost. Repeat the command to bring the results up to date.`,
    );
  const capped = open.find((run) => isAtCap(run) && hasAgentsLeft(run));
  if (capped)
    console.error(`Each row has an equal share of --max-cost. ${capped.waiting?.message ?? ''} ${AGENT_ROOM}`);
  return succeeded.length === rows.length ? 0 : 1;
}
