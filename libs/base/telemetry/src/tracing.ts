import {
  type Attributes,
  INVALID_SPAN_CONTEXT,
  propagation,
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  SpanStatusCode,
  trace,
} from '@opentelemetry/api';

export type { Attributes, Span };
export { SpanKind };

const tracer = trace.getTracer('sluice');
const NO_SPAN = trace.wrapSpanContext(INVALID_SPAN_CONTEXT);
let isTracing = false;

/** Until then, starting a span costs nothing. */
export function beginTracing(): void {
  isTracing = true;
}

/**
 * Starts a span under a W3C `traceparent`. The parent is always named, never taken from the async context:
 * group commit runs many jobs in the context of whichever came first.
 */
export function startSpan(
  name: string,
  kind: SpanKind,
  traceparent: string | null,
  attributes: Attributes,
  { startTime, link }: { startTime?: Date; link?: string | null } = {},
): Span {
  if (!isTracing) return NO_SPAN;
  const parent = traceparent ? propagation.extract(ROOT_CONTEXT, { traceparent }) : ROOT_CONTEXT;
  const linked = link ? trace.getSpanContext(propagation.extract(ROOT_CONTEXT, { traceparent: link })) : undefined;
  return tracer.startSpan(name, { kind, attributes, startTime, links: linked && [{ context: linked }] }, parent);
}

/** Takes only an error's code, since its message can quote a prompt. */
export function endSpan(span: Span, errorType?: string): void {
  if (errorType !== undefined) span.setAttribute('error.type', errorType).setStatus({ code: SpanStatusCode.ERROR });
  span.end();
}

/** Null while tracing is off. */
export function traceparentOf(span: Span): string | null {
  if (span === NO_SPAN) return null;
  const carrier: { traceparent?: string } = {};
  propagation.inject(trace.setSpan(ROOT_CONTEXT, span), carrier);
  return carrier.traceparent ?? null;
}
