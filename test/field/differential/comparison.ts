import { expect } from '@jest/globals';
import { createParser } from 'eventsource-parser';

// What a caller can see of an answer, and the rules by which Sluice's may differ from a direct one.
// Each rule is a row of "What differs from a direct call" in docs/reference/calls.md.

export interface Seen {
  status: number;
  body?;
  events?: { name?: string; data }[];
}

/** Ids and times differ from call to call. */
function parse(json: string) {
  const text = json.replace(/gen-[\da-f-]{36}|\b(call|item|toolu)_[\da-f]{12}/g, 'ID');
  return JSON.parse(text, (key, value) => (/^(created|created_at|completed_at)$/.test(key) && value ? 0 : value));
}

export async function see(answer: Response): Promise<Seen> {
  const text = await answer.text();
  if (!answer.headers.get('content-type').includes('event-stream')) return { status: answer.status, body: parse(text) };
  const events = [];
  createParser({
    onEvent: ({ event: name, data }) => events.push({ name, data: data === '[DONE]' ? data : parse(data) }),
  }).feed(text);
  return { status: answer.status, events };
}

export interface Way {
  path: string;
  prefix: '/v1' | '/api/v1';
}

function errorIn(body) {
  return body?.error ?? body?.response?.error ?? body?.choices?.[0]?.error;
}

/** The statuses by which Sluice reports what it has tried again, or what is wrong with its own key. */
function reportedAs(status: number) {
  if ([408, 504, 524].includes(status)) return 504;
  if ([503, 529].includes(status)) return 503;
  return status >= 500 || status === 401 ? 502 : status;
}

/** `failedWith` is the status of the upstream's error, which a 200 does not show. */
export function expectSame(through: Seen, direct: Seen, way: Way, failedWith = direct.status) {
  if (direct.body && errorIn(direct.body)) return expectSameError(through, direct.body, way, failedWith);
  if (direct.body) return expect(through).toEqual(direct);

  const { path, prefix } = way;
  const failure = direct.events.find(({ data }) => errorIn(data));
  const hasOutput = direct.events.some(({ data }) => data.delta ?? data.choices?.[0].delta.content);
  if (failure && !hasOutput && path !== '/responses') return expectSameError(through, failure.data, way, failedWith);

  const keepsDone = failure ? path === '/chat/completions' && prefix === '/api/v1' : path !== '/messages';
  const events = direct.events
    .filter(({ data }) => data !== '[DONE]' || keepsDone)
    .map(({ name, data }) => {
      const isReshaped = data === failure?.data && path === '/chat/completions' && prefix === '/v1';
      return {
        name: name ?? data.type,
        data: isReshaped ? { ...data, error: openAiError(data.error) } : data,
      };
    });
  expect(through).toEqual({ status: 200, events });
}

function expectSameError(through: Seen, body, { path, prefix }: Way, failedWith: number) {
  const error = errorIn(body);
  const status = reportedAs(failedWith);
  const message = prefix === '/v1' ? expect.stringContaining(error.message) : error.message;
  if (path === '/messages') {
    const { error_type: errorType } = error;
    const same = {
      message,
      ...(errorType && { error_type: errorType }),
      ...(status === failedWith && { type: error.type }),
    };
    const kept = body.metadata && { metadata: body.metadata };
    return expect(through).toMatchObject({ status, body: { type: 'error', error: same, ...kept } });
  }
  const kept = error.metadata && { metadata: error.metadata };
  const expected = prefix === '/v1' ? openAiError(error) : expect.objectContaining({ code: status, message, ...kept });
  expect(through).toEqual({ status, body: { error: expected } });
}

function openAiError({ message, metadata }) {
  const shape = { type: expect.any(String), code: expect.any(String), message: expect.stringContaining(message) };
  return expect.objectContaining({ ...shape, ...(metadata && { metadata }) });
}
