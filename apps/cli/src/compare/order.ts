import { createHash } from 'node:crypto';
import { isObject, type JsonObject, quote, tryParseJson, UsageError } from '@sluice/contracts';
import { openInput } from '../run/input/inputs.js';
import { prepare, type Prepared } from '../run/prepared.js';
import type { Api } from '../run/api.js';
import type { Input } from '../run/input/source.js';
import { lineupOf } from './candidates.js';
import type { CompareFlags } from './flags.js';

const DIRECT_DEFAULTS = { concurrency: 8, timeoutSeconds: 120 };

/** A trial as the flags ask for it. */
export interface Order {
  /** The baseline's. */
  input: Input;
  /** Of all that decides the report. The cap is no part of it. */
  fingerprint: string;
  upload: () => Promise<{ fileIds: string[]; body: JsonObject }>;
}

/** With none, the trial would measure agreement, which is not what was asked for. */
async function assertExpects({ input, sourcePath }: Prepared, names: string[]): Promise<void> {
  if (!input.table && names.length > 1) throw new UsageError('For a JSONL file, --expected names one member.');
  for await (const text of input.requests())
    for (const line of text.split('\n').map(tryParseJson)) if (isObject(line) && line.expected != null) return;
  throw new UsageError(`No row of ${sourcePath} has an answer in ${names.map((name) => quote(name)).join(' or ')}.`);
}

export async function orderOf(api: Api, path: string, flags: CompareFlags): Promise<Order> {
  const { wordings, candidates } = await lineupOf(api, flags);
  const files: Prepared[] = [];
  for (const wording of wordings) {
    const { prompt, system, template } = wording;
    const own = { ...flags, prompt, system, template, model: candidates[0]?.model, reuse: false, isCompared: true };
    files.push(await prepare(api, await openInput(path, own, api), path));
  }
  const [first] = files;
  if (!first || first.isEmpty) throw new UsageError(`${path} holds no requests.`);
  if (flags.expected) await assertExpects(first, flags.expected);
  const { concurrency, timeoutSeconds } = { ...(!flags.economy && DIRECT_DEFAULTS), ...flags };
  const terms = {
    endpoint: first.input.endpoint,
    judge: flags.judge,
    margin: flags.margin && flags.margin / 100,
    lane: flags.economy ? 'economy' : 'direct',
    reuse: flags.reuse,
    timeout_seconds: timeoutSeconds,
  };
  const described = JSON.stringify([files.map((file) => file.fingerprint), candidates, terms]);
  return {
    input: first.input,
    fingerprint: createHash('sha256').update(described).digest('hex'),
    async upload() {
      const fileIds: string[] = [];
      for (const file of files) fileIds.push(await file.uploadAnew());
      const body = {
        ...{ ...terms, concurrency, max_cost_usd: flags.maxCost, input_file_id: fileIds[0] },
        candidates: candidates.map(({ wording, ...candidate }) => ({ ...candidate, input_file_id: fileIds[wording] })),
      };
      return { fileIds, body };
    },
  };
}
