import { expect, test } from '@jest/globals';
import { requestIn } from './requests.js';

const read = (fields: object) => requestIn(JSON.stringify({ service: 'crm', ...fields }));

test('a request is a GET, or a POST if it has a body, and numbers keep their digits', () => {
  expect(read({ path: null, body: null }).request).toMatchObject({ method: 'GET', path: '', query: '', body: null });
  const long = '12345678901234567890';
  const text = `{"service":"crm","query":{"id":${long},"tag":["a&b",true,null],"none":null},"headers":{"X-Id":${long}},"body":{"id":${long}}}`;
  expect(requestIn(text).request).toMatchObject({
    method: 'POST',
    query: `?id=${long}&tag=a%26b&tag=true`,
    headers: { 'x-id': long, 'content-type': 'application/json' },
    body: `{"id":${long}}`,
  });
});

test('a text is sent as it is under another content-type', () => {
  expect(read({ body: 'a=1' }).request.body).toBe('"a=1"');
  expect(read({ body: 'a=1', headers: { 'Content-Type': 'text/plain' } }).request.body).toBe('a=1');
});

test.each([
  ['/users/ann@example.com', '/users/ann@example.com'],
  ['/Zoë Smith/100%25/v1.2/.well-known/', '/Zo%C3%AB%20Smith/100%25/v1.2/.well-known/'],
  ['/a..b/x:run;v=1', '/a..b/x:run;v=1'],
])('the path %s is sent as %s', (path, sent) => expect(read({ path }).request.path).toBe(sent));

test.each([
  ...[
    'x',
    '@evil.example',
    'http://evil.example/',
    '//evil.example',
    '/a/../..',
    '/.',
    '/%2e%2E/x',
    '/%252e%252e/x',
  ].map((path) => [{ path }, 'path']),
  ...[
    '/..;/x',
    '/.. /x',
    '/a%2fb',
    '/a\\b',
    '/a\r\nb',
    '/a%00',
    '/%c0%ae',
    '/．．/x',
    '/a?b',
    '/a#b',
    '/5%',
    '/\ud800',
  ].map((path) => [{ path }, 'path']),
  ...[
    'Host',
    'x-forwarded-host',
    'X_Forwarded_Prefix',
    'x-original-url',
    'x-http-method-override',
    'webhook-id',
    'Idempotency-Key',
  ].map((name) => [{ headers: { [name]: 'x' } }, `headers.${name}`]),
  [{ headers: { 'x-note': 'a\r\nhost: b' } }, 'headers.x-note'],
  [{ query: { a: { b: 1 } } }, 'query.a'],
  [{ query: { a: 'é'.repeat(2000) } }, 'query'],
  [{ method: 'GET', body: {} }, 'body'],
  [{ headers: { 'content-type': 'text/plain' }, body: {} }, 'body'],
  [{ method: 'CONNECT' }, 'method'],
  [{ service: '../crm' }, 'service'],
])('%j is refused, and the message names %s', (fields: object, field: string) => {
  expect(() => read(fields)).toThrow(new RegExp(`^${field}: `));
});

test('a refusal says what is wrong with a header, a field or the size', () => {
  expect(() => read({ headers: { host: 'x' } })).toThrow('Sluice sets this header itself');
  expect(() => read({ url: 'http://evil.example' })).toThrow(/url/);
  expect(() => read({ body: 'x'.repeat(2 ** 20) })).toThrow('at most 1 MB');
});

test('requests have one hash if the service cannot tell them apart', () => {
  const hashes = [
    { body: { a: 1, b: 2 } },
    { method: 'POST', body: { b: 2, a: 1 }, accept_status: [404] },
    { body: { a: 1, b: 3 } },
    { body: { a: 1, b: 2 }, method: 'PUT' },
    { body: { a: 1, b: 2 }, path: '/x' },
  ].map((fields) => read(fields).requestHash);
  expect(hashes.map((hash) => hashes.indexOf(hash))).toEqual([0, 0, 2, 3, 4]);
});
