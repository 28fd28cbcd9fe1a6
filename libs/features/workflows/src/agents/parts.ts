import { type Queryable, statement } from '@sluice/database';
import { detailsIn, partsOf, type ToolCall } from '../state/run-items.js';
import type { ItemId } from '../state/wakeups.js';

// An agent's turns, approvals and tool calls are its parts. Each is a row, whose round says where it stands: the agent's
// own round, its turn, and its place in that turn. So they sort as they were said, and a rerun finds them in their places.

const PER_TURN = 100;
const PER_ROUND = 100 * PER_TURN;

export type PartKind = 'model' | 'approval' | 'tool';

export function turnId({ step, item, round }: ItemId, turn: number): ItemId {
  return { step: partsOf(step), item, round: round * PER_ROUND + turn * PER_TURN };
}

/** `place` is that among the turn's tool calls, from 0. */
export function approvalId(turn: ItemId, place: number): ItemId {
  return { ...turn, round: turn.round + 1 + 2 * place };
}

export function toolIdAfter(approval: ItemId): ItemId {
  return { ...approval, round: approval.round + 1 };
}

export function kindOfPart(round: number): PartKind {
  return round % PER_TURN === 0 ? 'model' : round % 2 === 1 ? 'approval' : 'tool';
}

/** From 0. */
export function turnOfPart(round: number): number {
  return Math.floor((round % PER_ROUND) / PER_TURN);
}

const READ = statement<{ round: number; json: string }>(
  'read_conversation',
  `SELECT -1 AS round, details AS json FROM run_items WHERE run_id = $runId AND step = $step AND item = $item AND round = $round
   UNION ALL
   SELECT round, said FROM run_items WHERE run_id = $runId AND step = $parts AND item = $item AND round >= $first AND round < $end AND said IS NOT NULL`,
);

/** An agent's details, and what was said before the turn, by the parts' rounds. All is JSON text. */
export interface StoredConversation {
  details: string | undefined;
  said: Map<number, string>;
}

export async function readConversation(
  source: Queryable,
  runId: string,
  agent: ItemId,
  turn: number,
): Promise<StoredConversation> {
  const [first, end] = [turnId(agent, 0).round, turnId(agent, turn).round];
  const rows = await source.query(READ, { runId, ...agent, parts: partsOf(agent.step), first, end });
  const said = new Map(rows.map(({ round, json }) => [round, json]));
  const details = said.get(-1);
  said.delete(-1);
  return { details, said };
}

const READ_DONE = statement<{ details: string | null }>(
  'read_done_tool_call',
  `SELECT details FROM run_items WHERE run_id = $runId AND step = $step AND item = $item AND round = $round AND state = 'done' AND error IS NULL`,
);

export async function hasDone(
  source: Queryable,
  runId: string,
  id: ItemId,
  { name, args }: ToolCall,
): Promise<boolean> {
  const [row] = await source.query(READ_DONE, { runId, ...id });
  const { call } = detailsIn(row?.details);
  return call?.name === name && call.args === args;
}
