import { z } from 'zod';
import type { JsonObject } from '../basics/json-text.js';

/** A chain is stored and held for whole, so it must end somewhere. */
export const MAX_CHAIN_RESPONSES = 1000;

/** What Sluice does for a response itself, since OpenRouter keeps no state. */
export interface ResponseState {
  isStored: boolean;
  isBackground: boolean;
  isStreamed: boolean;
  /** The responses in its chain, itself included. */
  length: number;
  /** The fields that were kept from the upstream, and that the answer must repeat. */
  echo: JsonObject;
}

export const responseQuerySchema = z.object({
  stream: z.stringbool().default(false).describe("Read a background response's events, past and coming"),
  starting_after: z.coerce.number().int().min(-1).default(-1).describe('A sequence_number'),
});
export type ResponseQuery = z.infer<typeof responseQuerySchema>;
