import { z } from 'zod';

export const errorDetailSchema = z.object({
  message: z.string(),
  type: z.string(),
  param: z.string().nullable(),
  code: z.string().describe("Sluice's own, or the upstream's where that refused the request and named the cause"),
  metadata: z.looseObject({}).optional().describe("The upstream's own, unchanged"),
});
export const errorBodySchema = z.object({ error: errorDetailSchema }).meta({ id: 'Error' });
export type ErrorDetail = z.infer<typeof errorDetailSchema>;

/** An error with the HTTP status that goes with it, and always with Sluice's own code. This is what a failed job stores. */
export interface Fault extends Omit<ErrorDetail, 'metadata'> {
  status: number;
  retry_after_seconds?: number;
  /** An `UpstreamError`. It is JSON text, so that it can be erased from a stored fault without parsing that. */
  upstream?: string;
}

/** What an upstream said in its error. It has `code` and `type` only if the request itself was refused. */
export interface UpstreamError {
  message: string;
  code?: string;
  type?: string;
  /** OpenRouter's name for the cause, where it has that beside `metadata`. */
  errorType?: string;
  metadata?: Record<string, unknown>;
}

/** Agents compact their history when they see this code. */
export const CONTEXT_OVERFLOW = 'context_length_exceeded';

export function upstreamErrorOf({ upstream }: Fault): Partial<UpstreamError> {
  return upstream === undefined ? {} : (JSON.parse(upstream) as UpstreamError);
}

const TYPE_BY_STATUS: Record<number, string> = {
  401: 'authentication_error',
  402: 'insufficient_quota',
  403: 'permission_error',
  429: 'rate_limit_error',
};

export function fault(status: number, code: string, message: string, param: string | null = null): Fault {
  const type = TYPE_BY_STATUS[status] ?? (status >= 500 ? 'server_error' : 'invalid_request_error');
  return { message, type, param, code, status };
}

/** In OpenAI's format. */
export function errorBody(fault: Fault): { error: ErrorDetail } {
  const { type = fault.type, code = fault.code, metadata } = upstreamErrorOf(fault);
  return { error: { message: fault.message, type, param: fault.param, code, metadata } };
}

/** An error whose message is meant for the API's caller. */
export class ApiError extends Error {
  constructor(
    readonly fault: Fault,
    readonly headers: Record<string, string> = {},
  ) {
    super(fault.message);
  }
}

export function badRequest(code: string, message: string, param: string | null = null): ApiError {
  return new ApiError(fault(400, code, message, param));
}

export function notFound(kind: string, name: string, param: string | null = null): ApiError {
  return new ApiError(
    fault(404, `${kind.replaceAll(' ', '_')}_not_found`, `There is no ${kind} ${quote(name)}.`, param),
  );
}

export function forbidden(message: string): ApiError {
  return new ApiError(fault(403, 'forbidden', message));
}

export function conflict(code: string, message: string): ApiError {
  return new ApiError(fault(409, code, message));
}

export function contentErased(what: string): ApiError {
  return new ApiError(fault(410, 'content_erased', `${what} has been erased.`));
}

export function idempotencyConflict(earlierId: string): ApiError {
  return conflict('idempotency_conflict', `This Idempotency-Key was used for a different request (${earlierId}).`);
}

/** An error that the person running a command can mend. It is printed as one sentence, with no stack. */
export class UsageError extends Error {}

/** Shows untrusted text in a message: shortened, and with control characters escaped. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 100 ? `${text.slice(0, 100)}…` : text);
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && error.message === '') return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system, Postgres or HTTP client error. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}
