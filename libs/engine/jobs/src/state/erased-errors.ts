import { ERASED_MESSAGE, type Fault } from '@sluice/contracts';

/** These errors can quote a request or an answer. */
const QUOTING_CODE = /^(upstream|invalid|model|template|unbounded)_/;

/** A stored error starts with its message. Inside that, quotes are escaped, so the first `","type":` ends it. */
export function withoutMessageSql(column: string): string {
  const rest = String.raw`regexp_replace(substr(${column}, strpos(${column}, '","type":')), ',"upstream":"([^"\\]|\\.)*"', '')`;
  return `CASE WHEN ${column} ~ '"code":"${QUOTING_CODE.source.slice(1)}'
    THEN '{"message":"${ERASED_MESSAGE}' || ${rest} ELSE ${column} END`;
}

export function withoutMessage(fault: Fault): Fault {
  return QUOTING_CODE.test(fault.code) ? { ...fault, message: ERASED_MESSAGE, upstream: undefined } : fault;
}
