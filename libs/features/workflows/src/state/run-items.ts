import { type Queryable, RowSet, statement, type Transaction } from '@sluice/database';
import type { ItemId } from './wakeups.js';

/** What is needed again when a round ends. */
export interface Details {
  /** Of a wait, unless it is the one that its step's definition spells out. */
  schema?: object | null;
  withAnsweredBy?: boolean;
  search?: { collectionId: string; limit?: number; filterText: string };
  /** Of a tool call, and of its approval. */
  call?: ToolCall;
  /** Of an agent. The request is its first, with the tools, and from the first turn on with its template filled in. */
  agent?: { request: string; maxTurns: number; template?: string };
}

export interface ToolCall {
  id: string;
  name: string;
  /** As the model wrote them. */
  args: string;
}

/** What is left out stays as it is, except for the value. */
export interface ItemRow extends ItemId {
  state: 'open' | 'done' | 'repeated';
  jobId?: string;
  requestHash?: string;
  waitMs?: number;
  /** These are JSON text. */
  message?: string;
  value?: string;
  details?: string;
  said?: string;
  error?: string;
}

const ITEMS = new RowSet<ItemRow>({
  step: ['text', 'step'],
  item: ['int', 'item'],
  round: ['int', 'round'],
  state: ['text', 'state'],
  job_id: ['text', 'jobId'],
  request_hash: ['text', 'requestHash'],
  message: ['text', 'message'],
  value: ['text', 'value'],
  details: ['text', 'details'],
  said: ['text', 'said'],
  error: ['text', 'error'],
  wait_ms: ['float8', 'waitMs'],
});

const PUT = statement(
  'put_run_items',
  `INSERT INTO run_items AS i (run_id, ${ITEMS.namesBut('wait_ms')}, deadline)
   SELECT $runId, ${ITEMS.namesBut('wait_ms')}, date_trunc('ms', now()) + wait_ms * interval '1 ms' FROM ${ITEMS.as('new')}
   ON CONFLICT (run_id, step, item, round) DO UPDATE SET state = excluded.state, value = excluded.value, error = excluded.error,
     request_hash = coalesce(excluded.request_hash, i.request_hash), details = coalesce(excluded.details, i.details), said = coalesce(excluded.said, i.said)`,
);

const READ_EARLY = statement<{ item: number; round: number; value: string }>(
  'read_early_inputs',
  `SELECT item, round, value FROM run_items WHERE run_id = $runId AND step = $step AND item = ANY($items::int[]) AND state = 'early'`,
);

export function keyOf({ step, item, round }: ItemId): string {
  return `${step} ${item} ${round}`;
}

export function detailsIn(json: string | null | undefined): Details {
  return JSON.parse(json ?? '{}') as Details;
}

export function putItems(transaction: Transaction, runId: string, rows: ItemRow[]): void {
  if (rows.length > 0) transaction.send(PUT, { runId, ...ITEMS.values(rows) });
}

/** The inputs that have come for these items of one step before they waited, by `keyOf`. */
export async function readEarlyInputs(source: Queryable, runId: string, ids: ItemId[]): Promise<Map<string, string>> {
  const step = ids[0]?.step ?? '';
  const rows = await source.query(READ_EARLY, { runId, step, items: ids.map(({ item }) => item) });
  return new Map(rows.map(({ value, ...id }) => [keyOf({ step, ...id }), value]));
}

/** The name under which an agent's turns and tool calls are kept. No step's name has this sign. */
export function partsOf(step: string): string {
  return `${step}/`;
}

export function stepOf(name: string): string {
  return name.replace('/', '');
}
