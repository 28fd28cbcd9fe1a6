import { z } from 'zod';
import { jobSummarySchema, queryInstantSchema } from './jobs.js';

export const REFUSAL_DAYS = 7;

/** The shape of every id by which a request can be found. */
export function couldBeRequestId(text: string): boolean {
  return /^[\x20-\x7e]{1,200}$/.test(text);
}

export const requestQuerySchema = z.object({
  before: queryInstantSchema
    .optional()
    .describe('A time just after the request. An id that no index has is looked for among the jobs before it'),
});
export type RequestQuery = z.infer<typeof requestQuerySchema>;

export const refusalSchema = z
  .object({
    id: z.string(),
    object: z.literal('refusal'),
    created_at: z.string(),
    method: z.string(),
    path: z.string().nullable().describe('Without its ids. Null if there is no such endpoint'),
    status: z.number().describe('The HTTP status'),
    code: z.string(),
    param: z.string().nullable().describe('The outermost field that was at fault'),
    model: z.string().nullable().describe('The route or model that was asked for, if there is such a one'),
    department: z.string().nullable(),
    user: z.string().nullable().describe('Null if it had no key that works'),
    key_id: z.string().nullable(),
    key_name: z.string().optional().describe('In the admin API'),
    client_request_id: z.string().nullable(),
    trace_id: z.string().nullable(),
  })
  .meta({ id: 'Refusal' });
export type RefusalView = z.infer<typeof refusalSchema>;

export const foundRequestSchema = z.union([jobSummarySchema, refusalSchema]).meta({ id: 'FoundRequest' });
export type FoundRequest = z.infer<typeof foundRequestSchema>;
