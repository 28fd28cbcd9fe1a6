import type { Endpoint, Nanos } from '@sluice/contracts';
import type { StoredConversation } from '../agents/parts.js';
import type { Evaluation, Reply } from '../expressions/questions.js';
import type { Details, ToolCall } from '../state/run-items.js';
import type { ItemId } from '../state/wakeups.js';
import type { Ending } from './endings.js';
import type { Room } from './room.js';
import type { Call, PreparedCall } from './step-calls.js';

/** All that an advance can ask of the world. None of it writes. */
export interface Means extends Room {
  evaluate: (step: string, needs: string[], evaluations: Evaluation[]) => Promise<Reply>;
  /** Stops after the call that takes it past `roomBytes`. */
  prepare: (endpoint: Endpoint, calls: Call[], roomBytes: number) => Promise<PreparedCall[]>;
  prepareTurn: (call: Call, withQuote: boolean) => Promise<PreparedCall>;
  /** For what a search's expressions have given: the call that embeds its query. */
  prepareSearch: (id: ItemId, json: string) => Promise<PreparedCall & Pick<Details, 'search'>>;
  search: (search: NonNullable<Details['search']>, result: string) => Promise<Ending>;
  readConversation: (agent: ItemId, turn: number) => Promise<StoredConversation>;
  /** For a rerun: the run before it, if this tool call has succeeded there. */
  runThatHasDone: (id: ItemId, call: ToolCall) => Promise<string | undefined>;
  /** Of the run's cap, if it has one. */
  unspentNanos: () => Promise<Nanos | undefined>;
  earlyInputs: (ids: ItemId[]) => Promise<Map<string, string>>;
  /** Those of them who exist and are not disabled, by their ids. */
  reviewersAmong: (spellings: string[]) => Promise<string[]>;
  /** Why a JSON Schema cannot be used, or why this JSON text does not fit it. */
  check: (schema: object, json?: string) => Promise<{ problem?: string; cpuMs: number }>;
}
