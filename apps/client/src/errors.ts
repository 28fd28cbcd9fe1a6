interface ErrorDetail {
  message?: string;
  code?: string | number;
  param?: string | null;
}

/** Sluice has answered with an error. */
export class SluiceError extends Error {
  override readonly name = 'SluiceError';
  readonly status: number;
  /** Such as `budget_exceeded`. Null if something between you and Sluice has answered. */
  readonly code: string | null;
  /** The field at fault. */
  readonly param: string | null;
  /** `getRequest` finds the request by it. */
  readonly requestId: string | null;
  readonly headers: Headers;

  constructor({ status, headers }: Response, detail: ErrorDetail | undefined) {
    super(detail?.message ?? `The answer had the status ${status}, and was not from Sluice.`);
    this.status = status;
    this.code = headers.get('x-sluice-error-code') ?? detail?.code?.toString() ?? null;
    this.param = detail?.param ?? null;
    this.requestId = headers.get('x-request-id');
    this.headers = headers;
  }
}

/** A request is not a webhook from Sluice, or is too old. */
export class WebhookError extends Error {
  override readonly name = 'WebhookError';
}
