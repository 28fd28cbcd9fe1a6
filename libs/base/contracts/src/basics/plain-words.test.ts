import { expect, test } from '@jest/globals';
import { jobInputSchema } from '../work/jobs.js';
import { webhookInputSchema } from '../work/webhooks.js';
import { validate } from './validation.js';

function faultOf(schema, value) {
  try {
    validate(schema, value);
  } catch (error) {
    return error.fault;
  }
}

test.each([
  ['webhookUrl', 'x', 'Has no field "webhookUrl". The nearest is "webhook_url".'],
  ['maxCost', 1, 'The nearest is "max_cost_usd".'],
  ['deadline', 1, /Its fields are "body", .*"finish_by"\.$/],
  ['finish_by', Date.now(), 'Unix seconds, and not milliseconds'],
  ['finish_by', '2027-01-03T10:00:00', 'with a zone'],
])('a job with %s of %j is told what is wrong, and where', (name, value, words) => {
  const { message, param } = faultOf(jobInputSchema, { body: {}, [name]: value });
  expect(message).toMatch(words);
  expect(param).toBe(name);
});

test('an unknown name that is no field name stays out of param', () => {
  expect(faultOf(jobInputSchema, { body: {}, 'someone.else@example.com': 1 }).param).toBeNull();
});

test('a long list of choices ends with a whole one', () => {
  const { message } = faultOf(webhookInputSchema, { url: 'https://example.com', events: ['job.completed'] });
  expect(message).toMatch(/"job\.\*", .*"job\.succeeded", .*" and others\.$/);
});
