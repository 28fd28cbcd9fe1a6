import type { Endpoint } from '@sluice/contracts';
import type { Evaluation, Reply } from '../expressions/questions.js';
import type { ItemId } from '../state/wakeups.js';
import type { Room } from './room.js';
import type { Call, PreparedCall } from './step-calls.js';

/** All that an advance can ask of the world. None of it writes. */
export interface Means extends Room {
  evaluate: (step: string, needs: string[], evaluations: Evaluation[]) => Promise<Reply>;
  /** Stops after the call that takes it past `roomBytes`. */
  prepare: (endpoint: Endpoint, calls: Call[], roomBytes: number) => Promise<PreparedCall[]>;
  earlyInputs: (ids: ItemId[]) => Promise<Map<string, string>>;
  /** Those of them who exist and are not disabled, by their ids. */
  reviewersAmong: (spellings: string[]) => Promise<string[]>;
  /** Why a JSON Schema cannot be used, or why this JSON text does not fit it. */
  problemIn: (schema: object, json?: string) => Promise<string | undefined>;
}
