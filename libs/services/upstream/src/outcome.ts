import type { Fault, Usage } from '@sluice/contracts';

/** A call that gave no answer: the fault that its caller would be shown, and whether another try could help. */
export interface Failure {
  fault: Fault;
  /** `counted` retries use up attempts. A `free` one is a wait that is no fault of the job's. */
  retry: 'never' | 'counted' | 'free';
  retryAfterMs?: number;
  /** For a stream: its events that have not been passed on, among them the one in which the upstream reported this. */
  lastEvents?: string[];
}

/** What the upstream has revealed about a call so far. It is filled in while the call runs. */
export interface CallFacts {
  generationId?: string;
  model?: string;
  provider?: string;
  usage?: Usage;
  /** Those of the answer's headers that its caller gets, as JSON text. */
  headers?: string;
  /** The drafts in which its answer's media have been stored. */
  mediaIds?: string[];
}

/**
 * What a call cost if the upstream states no cost:
 * - `tokens`: an answer, billed by its tokens;
 * - `fees`: a failure that the upstream reported after starting, for which only search and OCR fees remain;
 * - `nothing`: refused, or never sent;
 * - `unknown`: sent, and then contact was lost.
 */
export type Billing = 'tokens' | 'fees' | 'nothing' | 'unknown';

/** How a call ended: with a result or a failure, and how it is billed. */
export type Outcome =
  | { billing: 'tokens'; result: string; failure?: undefined }
  | { billing: Billing; failure: Failure; result?: undefined };
