import { expect, test } from '@jest/globals';
import type { OpenAPIObject } from '@nestjs/swagger';
import { nameOperations, operationIdOf } from './operation-ids.js';

test.each([
  ['GET /v1/jobs', 'listJobs'],
  ['POST /v1/batches', 'createBatch'],
  ['GET /v1/jobs/{id}', 'getJob'],
  ['POST /v1/jobs/{id}/retry', 'retryJob'],
  ['POST /v1/jobs/{id}/feedback', 'createJobFeedback'],
  ['POST /v1/batches/estimate', 'estimateBatch'],
  ['GET /v1/batches/{id}/results', 'getBatchResults'],
  ['GET /v1/usage/export', 'exportUsage'],
  ['POST /v1/chat/completions', 'createChatCompletion'],
  ['DELETE /v1/collections/{name}/entries/{id}', 'deleteCollectionEntry'],
  ['POST /v1/webhooks/deliveries/redeliver', 'redeliverWebhookDeliveries'],
  ['POST /admin/v1/dead-letters/{id}/replay', 'adminReplayDeadLetter'],
  ['PUT /admin/v1/budgets/{scope}/{subject}/{period}', 'adminPutBudget'],
  ['GET /admin/v1/status', 'adminGetStatus'],
])('%s is named %s', (endpoint, name) => {
  const [method, path] = endpoint.split(' ');
  expect(operationIdOf(method, path)).toBe(name);
});

test('two operations cannot have one name', () => {
  const paths = { '/v1/key': { get: {} }, '/v1/keys/{id}': { get: {} } };
  expect(() => nameOperations({ paths } as unknown as OpenAPIObject)).toThrow('both named getKey');
});
