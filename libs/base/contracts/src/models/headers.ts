// The headers that pass between a caller and the upstream. They are stored with a job, and so travel as JSON text.

export type HeaderValues = Record<string, string | string[] | undefined>;

const TO_UPSTREAM =
  /^((anthropic|x-openrouter)-[a-z0-9-]+|x-anthropic-beta|openai-beta|x-session-id|http-referer|x-title)$/;
/** Only the company decides with which key, and on whose account, the upstream is called. */
const NAMES_AN_ACCOUNT = /key|auth|token$|workspace|organi[sz]ation|account/;
/** These say who is calling, and leave the answer as it is. */
const ATTRIBUTION = /^(x-session-id|http-referer|x-title|x-openrouter-(title|categories))$/;

/** The upstream's rate limits are left out, since they describe the company's account and not the caller's share. */
const TO_CALLER = /^(x-generation-id|(x-)?request-id|x-provider-name|openai-(model|version)|x-openrouter-[a-z0-9-]+)$/;
const MAX_ANSWER_HEADERS_LENGTH = 2048;

function pick(headers: HeaderValues, isWanted: (name: string) => boolean): string | undefined {
  const names = Object.keys(headers).filter(isWanted).sort();
  if (names.length === 0) return undefined;
  return JSON.stringify(Object.fromEntries(names.map((name) => [name, String(headers[name])])));
}

export function headersForUpstream(request: HeaderValues): string | undefined {
  return pick(request, (name) => TO_UPSTREAM.test(name) && !NAMES_AN_ACCOUNT.test(name));
}

export function headersForCaller(answer: HeaderValues, own?: Record<string, string>): string | undefined {
  let room = MAX_ANSWER_HEADERS_LENGTH;
  const passed: Record<string, string> = {};
  for (const name in answer) {
    const value = TO_CALLER.test(name) && String(answer[name]);
    if (value !== false && /^[\x20-\x7e]*$/.test(value) && (room -= name.length + value.length) >= 0)
      passed[name] = value;
  }
  const json = JSON.stringify(Object.assign(passed, own));
  return json === '{}' ? undefined : json;
}

export function parseHeaders(json: string | null | undefined): Record<string, string> {
  return json ? (JSON.parse(json) as Record<string, string>) : {};
}

/** Those of a request's headers that can change its answer. */
export function shapingHeaders(json: string | null | undefined): string | undefined {
  return pick(parseHeaders(json), (name) => !ATTRIBUTION.test(name));
}

/** The features of Anthropic's that a request's headers switch on. */
export function betasIn(json: string | null | undefined): string[] {
  const { 'anthropic-beta': own = '', 'x-anthropic-beta': forChat = '' } = parseHeaders(json);
  return `${own},${forChat}`
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
}
