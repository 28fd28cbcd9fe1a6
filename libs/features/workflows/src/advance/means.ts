import type { Endpoint } from '@sluice/contracts';
import type { Evaluation, Reply } from '../expressions/questions.js';
import type { Room } from './room.js';
import type { Call, PreparedCall } from './step-calls.js';

/** All that an advance can ask of the world. None of it writes. */
export interface Means extends Room {
  evaluate: (step: string, needs: string[], evaluations: Evaluation[]) => Promise<Reply>;
  /** Stops after the call that takes it past `roomBytes`. */
  prepare: (endpoint: Endpoint, calls: Call[], roomBytes: number) => Promise<PreparedCall[]>;
}
