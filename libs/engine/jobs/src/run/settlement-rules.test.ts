import { expect, test } from '@jest/globals';
import { moveOf } from './settlement-rules.js';

const LIMITS = { maxAttempts: 3, retryBaseMs: 1000, maxRetryMs: 60_000 };
const RUNNING = {
  status: 'running',
  attempt: 2,
  failures: 0,
  endpoint: '/v1/messages',
  replyTo: null,
  groupId: null,
  expiresInMs: null,
};
const VIDEO = { endpoint: '/v1/videos' };
const failure = (retry) => ({ fault: { status: 502, code: 'broken' }, retry });
const ANSWERED = { verdict: { kind: 'answered', result: '{}' } };
const failed = (retry, costNanos?) => ({ verdict: { kind: 'failed', failure: failure(retry) }, costNanos });

test.each([
  ['an answer', {}, ANSWERED, 'succeeded'],
  ['an answer after its lease ran out', { status: 'queued' }, ANSWERED, 'succeeded'],
  ['an answer after a later attempt has begun', { attempt: 3 }, ANSWERED, undefined],
  ['an answer after a cancellation', { status: 'cancelled' }, ANSWERED, undefined],
  ["a hedge's answer", {}, { ...ANSWERED, attempt: 3, speaksFor: 2 }, 'succeeded'],
  ['a failure that another try may mend', {}, failed('counted'), 'queued'],
  ['the last such failure', { failures: 2 }, failed('counted'), 'dead_lettered'],
  ["the last such failure of a group's job", { failures: 2, groupId: 'any' }, failed('counted'), 'failed'],
  ['a failure that no try can mend', {}, failed('never'), 'failed'],
  ['a failure after its lease ran out', { status: 'queued' }, failed('never'), undefined],
  [
    'a return, even with no tries left',
    { failures: 2 },
    { verdict: { kind: 'returned', failure: failure('never') } },
    'queued',
  ],
  ['a charge alone', {}, { verdict: { kind: 'charged', failure: failure('never') } }, undefined],
  ['a call in doubt that may not be repeated', VIDEO, failed('counted'), 'dead_lettered'],
  [
    'the same, when its worker was lost',
    VIDEO,
    { verdict: { kind: 'lost', failure: failure('counted') } },
    'dead_lettered',
  ],
  ['the same, when it is known to have cost nothing', VIDEO, failed('counted', 0n), 'queued'],
])('after %s', (_name, job, settlement, status) => {
  expect(moveOf({ ...RUNNING, ...job }, { attempt: 2, facts: {}, ...settlement }, 0n, LIMITS)?.to).toBe(status);
});
