import type { Endpoint, JsonObject } from '@sluice/contracts';

/** How long the upstream keeps a batch that nobody deletes. */
export const KEPT_UPSTREAM_MS = 30 * 86_400_000;

/** All that the lines of one upstream batch must have in common. */
export interface Destination {
  /** Whose key pays. Empty for the one that departments share. */
  department: string;
  endpoint: Endpoint;
  model: string;
  provider: JsonObject | undefined;
  /** A hash of the `response_format`, for a provider that wants one throughout. */
  format: string | undefined;
}

export type Stage =
  /** The upstream is known not to have it. */
  | 'ready'
  /** The upstream may have it. This is committed before anything is sent. */
  | 'submitting'
  | 'sent'
  /** Each line has its answer and its share of the cost, or will never have them. */
  | 'settling'
  /** Its content is to be removed from the upstream. */
  | 'deleting'
  /** The upstream would not delete it, or it cannot be told from somebody else's. Erasures report it, and do not wait. */
  | 'left'
  /** It is remembered, so that it is never taken for another. */
  | 'done';

/** What became of the lines that have no answer. `withdrawn` and `refused` ones were never run. */
export type Ending = 'withdrawn' | 'refused' | 'completed' | 'failed' | 'expired' | 'cancelled' | 'lost';

export interface UpstreamBatch {
  id: string;
  stage: Stage;
  destination: Destination;
  /** Shared by the parts into which one tenant's failed batch is split. */
  family: string;
  /** Of the lease under which it was read. */
  fence: number;
  refusals: number;
  /** Steps taken since it should long have ended. */
  lateTries: number;
  /** The polls in a row at which the upstream has not known it. */
  misses: number;
  /** All that the upstream's list shows of it, apart from the time. */
  shape: string | null;
  lineCount: number;
  /** Whose lines were sent, each as `department/user/ms`, with the time of their oldest job. Their erasures wait for the deletion. */
  senders: string[];
  submittedAt: Date | null;
  remoteId: string | null;
  remoteCreatedAt: number | null;
  /** Its remote id is only that of a batch of the same shape. Its results will tell. */
  isGuess: boolean;
  /** Earlier guesses. */
  ruledOut: string[];
  cancelAsked: boolean;
  ending: Ending | null;
}

/** How long to wait before the next step. */
export type WaitMs = number;
