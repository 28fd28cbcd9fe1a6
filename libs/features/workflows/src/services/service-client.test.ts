import { expect, test } from '@jest/globals';
import { loadSettings } from '@sluice/config';
import { ApiError } from '@sluice/contracts';
import fc from 'fast-check';
import { createServer, type RequestListener } from 'node:http';
import { posix } from 'node:path';
import { unescape } from 'node:querystring';
import { duplexPair } from 'node:stream';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { requestIn } from './requests.js';
import { ServiceClient } from './service-client.js';

const TOKEN = 'to/ken+of"the-service';
const CRM = {
  base_url: 'http://crm.example:8443/api/v1',
  secret: 'whsec_c2VjcmV0LW9mLXRoZS1jcm0=',
  headers: { 'x-api-key': `Bearer ${TOKEN}`, 'x-api-version': '2024-01-01' },
  timeout_seconds: 30,
};

/** The resolver and the connector are stubs. A connection is a pair of streams in memory, so nothing touches the network. */
function stubbed(
  answer: RequestListener = (_request, response) => response.end(),
  { env = {}, address = '10.0.0.7' } = {},
) {
  const [lookups, connections, requests] = [[], [], []];
  const server = createServer((request, response) => {
    requests.push(request);
    request.resume();
    answer(request, response.setHeader('connection', 'close'));
  });
  const resolve = async (name) => lookups.push(name) && [address];
  const connect = ({ hostname, port }, callback) => {
    connections.push(`${hostname}:${port}`);
    const [near, far] = duplexPair();
    near.on('close', () => far.destroy());
    far.on('close', () => near.push(null));
    server.emit('connection', far);
    setImmediate(callback, null, near);
  };
  const client = new ServiceClient(loadSettings(env), resolve, connect);
  const send = async (fields = {}, service = {}) =>
    client.send(
      { ...CRM, ...service },
      requestIn(JSON.stringify({ service: 'crm', ...fields })).request,
      'msg_1',
      null,
    );
  return { send, lookups, connections, requests };
}

const answerOf = async (answer: RequestListener) => JSON.parse((await stubbed(answer).send()).answer);

const PIECES = [
  ...[
    '/',
    '/',
    '/',
    '/',
    '.',
    '..',
    '..',
    'a',
    'admin',
    '\\',
    '//',
    '@',
    ':',
    ';',
    '?',
    '#',
    ' ',
    '%',
    '%25',
    '2e',
    '2f',
  ],
  ...[
    '%2e',
    '%2E',
    '%2f',
    '%5c',
    '%252e',
    '%252f',
    '%3b',
    '%3f',
    '%20',
    '%00',
    '%0d%0a',
    '%c0%ae',
    '%u002e',
    '．',
    '／',
    '‥',
  ],
  ...['\t', '\r\n', '\0', '\ud800', 'http://evil.example', 'evil.example', ' HTTP/1.1\r\nhost: evil.example\r\n\r\n'],
];
const GUARDED = ['host', 'x-api-key', 'idempotency-key', 'webhook-id', 'webhook-signature', 'webhook-timestamp'];
const FORBIDDEN = [
  'forwarded',
  'x-forwarded-host',
  'x-forwarded-prefix',
  'x-original-url',
  'x-rewrite-url',
  'x-host',
  'x-http-method-override',
  'transfer-encoding',
  'upgrade',
  'proxy-authorization',
];
const hostile = fc.array(fc.constantFrom(...PIECES), { maxLength: 5 }).map((pieces) => pieces.join(''));
const headerName = fc
  .tuple(
    fc.constantFrom(...GUARDED, ...FORBIDDEN, 'x-note', 'accept'),
    fc.constantFrom(
      (name) => name,
      (name) => name.toUpperCase(),
      (name) => name.replaceAll('-', '_'),
      (name) => `${name} `,
    ),
  )
  .map(([name, spell]) => spell(name));
const seldom = (arbitrary) => fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, arbitrary);
const hostileRequest = fc.record({
  path: fc.oneof({ weight: 6, arbitrary: hostile.map((rest) => `/${rest}`) }, hostile),
  query: seldom(fc.dictionary(hostile, hostile, { maxKeys: 2 })),
  headers: seldom(fc.dictionary(headerName, fc.oneof(fc.constant('evil.example'), hostile), { maxKeys: 2 })),
  body: seldom(hostile),
});

/** Where servers of several kinds could take a target to be: they decode it again, fold it, and drop parameters. */
function readingsOf(target: string): string[] {
  const readings = [new URL(target, CRM.base_url).href];
  for (let [path, count] = [target.split('?')[0], 0]; count < 5; count++, path = unescape(path).normalize('NFKC')) {
    const lenient = path.replaceAll('\\', '/').replace(/;[^/]*|\s/g, '');
    for (const spelling of [path, lenient, lenient.split(/[?#\0]/)[0]])
      readings.push(`http://crm.example:8443${posix.normalize(spelling)}`);
  }
  return readings;
}

test('no path, query, header or body takes a request outside its service', async () => {
  const { send, lookups, connections, requests } = stubbed();
  const counts = { sent: 0, refused: 0 };
  const property = fc.asyncProperty(hostileRequest, async (fields) => {
    const { error } = await send(fields).catch((thrown) => ({
      error: thrown instanceof ApiError ? thrown.fault : thrown,
    }));
    const arrived = requests.splice(0);
    counts[error ? 'refused' : 'sent']++;
    expect([error?.code, arrived.length]).toEqual(error ? ['invalid_request', 0] : [undefined, 1]);
    for (const { url, rawHeaders, headers } of arrived) {
      expect(readingsOf(url).filter((reading) => !`${reading.split('?')[0]}/`.startsWith(`${CRM.base_url}/`))).toEqual(
        [],
      );
      const names = rawHeaders
        .filter((_text, at) => at % 2 === 0)
        .map((name) => name.toLowerCase().replaceAll('_', '-'));
      expect(names.filter((name) => [...GUARDED, ...FORBIDDEN].includes(name)).sort()).toEqual(GUARDED.toSorted());
      expect(headers).toMatchObject({
        host: 'crm.example:8443',
        ...CRM.headers,
        'idempotency-key': 'msg_1',
        'webhook-id': 'msg_1',
      });
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 3000 });
  expect([new Set(lookups), new Set(connections)]).toEqual([new Set(['crm.example']), new Set(['10.0.0.7:8443'])]);
  expect(Math.min(counts.sent, counts.refused)).toBeGreaterThan(400);
});

test('a redirect is not followed', async () => {
  const { send, connections } = stubbed((_request, response) =>
    response.writeHead(307, { location: 'http://evil.example/' }).end(),
  );
  expect(await send()).toMatchObject({
    error: { message: 'The service "crm" answered 307, and a redirect is not followed.' },
    mayPass: false,
  });
  expect(connections).toHaveLength(1);
});

test.each(['127.0.0.1', '192.168.0.1', '100.64.0.1', 'fd00::1', '93.184.215.14'])(
  'a service may be at %s',
  async (address) => {
    expect((await stubbed(undefined, { address }).send()).status).toBe(200);
  },
);

test.each([
  '169.254.169.254',
  '::ffff:169.254.169.254',
  '64:ff9b::a9fe:a9fe',
  'fe80::1',
  'fd00:ec2::254',
  '100.100.100.200',
  '168.63.129.16',
  '0.0.0.0',
])('a name that resolves to %s is not connected to, with or without a proxy', async (address) => {
  const proxy = { HTTP_PROXY: 'proxy.example:3128' };
  for (const env of [{}, proxy, { ...proxy, SLUICE_WEBHOOK_PROXY_RESOLVES: 'true' }]) {
    const { send, connections } = stubbed(undefined, { address, env });
    expect([await send(), connections]).toMatchObject([{ error: { code: 'address_not_allowed' }, mayPass: false }, []]);
  }
});

test('the operator can list a link-local address, and a proxy is used unless NO_PROXY names the service', async () => {
  const listed = stubbed(undefined, { address: '169.254.7.7', env: { SLUICE_WEBHOOK_ALLOW: '169.254.7.7' } });
  expect((await listed.send()).status).toBe(200);
  for (const [exception, connection] of [
    ['', 'proxy.example:3128'],
    ['crm.example', '10.0.0.7:8443'],
  ]) {
    const { send, connections } = stubbed(undefined, {
      env: { HTTP_PROXY: 'proxy.example:3128', NO_PROXY: exception },
    });
    await send();
    expect(connections).toEqual([connection]);
  }
});

test.each([
  [400, false],
  [404, false],
  [409, false],
  [408, true],
  [425, true],
  [429, true],
  [500, true],
  [503, true],
])('whether a %i may pass: %s', async (status, mayPass) => {
  const { send } = stubbed((_request, response) =>
    response.writeHead(status, { 'retry-after': '7' }).end(`No\0\n${'x'.repeat(600)}`),
  );
  const message = `The service "crm" answered ${status}: No ${'x'.repeat(496)}`;
  expect(await send()).toMatchObject({ error: { code: 'service_error', message }, mayPass, retryAfterMs: 7000 });
  expect(JSON.parse((await send({ accept_status: [status] })).answer).status).toBe(status);
});

test('an answer stays text, whatever its bytes', async () => {
  const reply = (body, headers = {}) => answerOf((_request, response) => response.writeHead(200, headers).end(body));
  expect(await reply(Buffer.from([0, 0xff, 0x41]))).toEqual({ status: 200, text: '\0\ufffdA', json: null });
  expect((await reply(Buffer.from('Zoë', 'latin1'), { 'content-type': 'text/plain; charset=ISO-8859-1' })).text).toBe(
    'Zoë',
  );
  expect((await reply('Zoë', { 'content-type': 'text/plain; charset=none' })).text).toBe('Zoë');
  expect((await reply('\ufeff {"a":"\\u0000\\ud800"}\n')).json).toEqual({ a: '\0\ud800' });
  expect((await reply('['.repeat(101) + ']'.repeat(101))).json).toBeNull();
  expect((await reply(gzipSync('[1]'), { 'content-encoding': 'gzip' })).json).toEqual([1]);
  expect((await reply(brotliCompressSync('[2]'), { 'content-encoding': 'br' })).json).toEqual([2]);
  expect((await reply('', { 'content-encoding': 'gzip' })).text).toBe('');
  const { answer } = await stubbed((_request, response) => response.end('[12345678901234567890]')).send();
  expect(answer).toContain('"json":[12345678901234567890]');
});

test.each([
  ['never ends', 'answer_too_large', '', undefined],
  ['expands', 'answer_too_large', 'gzip', gzipSync(Buffer.alloc(2 ** 24))],
  ['is not the gzip that it claims', 'service_error', 'gzip', 'plain text'],
  ['has an unknown encoding', 'service_error', 'rot13', 'cynva'],
])('an answer that %s fails for good with %s', async (_what, code, encoding, body) => {
  const { send } = stubbed((_request, response) => {
    const more = () => response.write(Buffer.alloc(2 ** 16), (error) => error ?? setImmediate(more));
    response.setHeader('content-encoding', encoding);
    if (body) response.end(body);
    else more();
  });
  expect(await send()).toMatchObject({ error: { code }, mayPass: false });
});

test.each(['', 'gzip'])(
  'a body that stalls or breaks off may be asked for again, with the encoding "%s"',
  async (encoding) => {
    const begin = (response, then) =>
      response.writeHead(200, { 'content-encoding': encoding }).write(gzipSync('abc').subarray(0, 12), then);
    const stalling = stubbed((_request, response) => begin(response, undefined));
    expect(await stalling.send({}, { timeout_seconds: 0.05 })).toMatchObject({
      error: { code: 'service_timeout' },
      mayPass: true,
    });
    const breaking = stubbed((_request, response) =>
      begin(response.setHeader('content-length', 99), () => response.destroy()),
    );
    expect(await breaking.send()).toMatchObject({ error: { code: 'service_unreachable' }, mayPass: true });
  },
);

test('what a service echoes of its secrets is taken out of answers and errors', async () => {
  const escaped = [...TOKEN].map((char) => `\\u00${char.charCodeAt(0).toString(16)}`).join('');
  const echo = ({ headers }) =>
    `[${JSON.stringify([headers['x-api-key'], headers['webhook-signature'], CRM.secret, encodeURIComponent(TOKEN), headers['x-api-version']]).slice(1, -1)},"${escaped}"]`;
  const { text, json } = await answerOf((request, response) => response.end(echo(request)));
  expect(json).toEqual(['[redacted]', 'v1,[redacted]', '[redacted]', '[redacted]', '2024-01-01', '[redacted]']);
  expect(JSON.parse(text)).toEqual(json);
  const { error } = await stubbed((_request, response) => response.writeHead(401).end(`Bad token ${TOKEN}`)).send();
  expect(error.message).toBe('The service "crm" answered 401: Bad token [redacted]');
});
