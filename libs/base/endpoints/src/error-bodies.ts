import { CONTEXT_OVERFLOW, errorBody, type Fault, upstreamErrorOf } from '@sluice/contracts';

/** Whose API a caller expects: OpenRouter's under /api/v1, and otherwise OpenAI's. They differ in errors and lists. */
export type Dialect = 'openai' | 'openrouter';

const ANTHROPIC_TYPES: Record<number, string> = {
  401: 'authentication_error',
  402: 'billing_error',
  403: 'permission_error',
  404: 'not_found_error',
  413: 'request_too_large',
  429: 'rate_limit_error',
  503: 'overloaded_error',
  504: 'timeout_error',
};

/** OpenRouter's `code` is the status, so the name of an error goes in its metadata. */
function openRouterErrorBody(fault: Fault): { error: object } {
  const { message = fault.message, code, errorType = code, metadata } = upstreamErrorOf(fault);
  const own = fault.upstream === undefined ? { sluice_code: fault.code, param: fault.param ?? undefined } : undefined;
  return {
    error: { code: fault.status, message, metadata: metadata ?? (errorType ? { error_type: errorType } : own) },
  };
}

export function errorBodyIn(dialect: Dialect, fault: Fault): { error: object } {
  return dialect === 'openrouter' ? openRouterErrorBody(fault) : errorBody(fault);
}

/** Anthropic's shape, with `code` and `param` added. OpenRouter puts the metadata beside the error. */
export function messagesErrorBody(dialect: Dialect, fault: Fault): object {
  const { status, param } = fault;
  const { message = fault.message, code = fault.code, errorType, metadata } = upstreamErrorOf(fault);
  const type = ANTHROPIC_TYPES[status] ?? (status >= 500 ? 'api_error' : 'invalid_request_error');
  const words = dialect === 'openrouter' ? message : fault.message;
  return { type: 'error', error: { type, message: words, code, param, error_type: errorType, metadata }, metadata };
}

/** The error of a failed response. Codex tries again on any code but the few that it knows, and reads a wait from the words. */
export function responseError(fault: Fault): { code: string; message: string } {
  const { status, message, retry_after_seconds: seconds } = fault;
  if (upstreamErrorOf(fault).code === CONTEXT_OVERFLOW) return { code: CONTEXT_OVERFLOW, message };
  if (status === 402) return { code: 'insufficient_quota', message };
  if (status === 429)
    return { code: 'rate_limit_exceeded', message: seconds ? `${message} Please try again in ${seconds}s.` : message };
  return { code: status < 500 ? 'invalid_prompt' : 'server_error', message };
}
