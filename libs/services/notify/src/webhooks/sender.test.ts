import { loadSettings } from '@sluice/config';
import { expect, test } from '@jest/globals';
import { nextGapMs } from './schedule.js';
import { Sender } from './sender.js';

const PUBLIC = '93.184.215.14';

/** The resolver and the connector are stubs, so nothing here touches the network. */
function stubbed(answers: string[][], allow = '', env = {}) {
  const connections = [];
  const connect = (options, callback) => {
    connections.push(options.hostname);
    callback(new Error('Stub'), null);
  };
  const sender = new Sender(
    loadSettings({ SLUICE_WEBHOOK_ALLOW: allow, ...env }),
    async () => answers.shift(),
    connect,
  );
  return { connections, send: (url) => sender.send({ url, eventId: 'evt_1', payload: '{}', secrets: ['whsec_AAAA'] }) };
}

test.each([
  ...[
    '127.0.0.1',
    '2130706433',
    '0x7f.1',
    '0.0.0.0',
    '10.1.2.3',
    '172.16.0.1',
    '192.168.0.1',
    '169.254.0.1',
    '100.64.0.1',
  ],
  ...['localhost', 'a.localhost.', '[::1]', '[::]', '[fe80::1]', '[fd00::1]'],
  ...['[::ffff:127.0.0.1]', '[::ffff:a00:1]', '[::7f00:1]', '[64:ff9b::7f00:1]', '[2002:7f00:1::]'],
])('no connection is made to %s', async (host) => {
  const { send, connections } = stubbed([]);
  expect((await send(`http://${host}/`)).error).toContain('not a public address');
  expect(connections).toEqual([]);
});

test('a name that resolves public and then private is connected to only at the address that was checked', async () => {
  const { send, connections } = stubbed([[PUBLIC], ['10.0.0.1'], [PUBLIC, '::ffff:10.0.0.1']]);
  const errors = [];
  for (let count = 0; count < 3; count++) errors.push((await send('https://receiver.example/')).error);
  expect(errors).toEqual([
    'Stub.',
    expect.stringContaining('not a public address'),
    expect.stringContaining('not a public address'),
  ]);
  expect(connections).toEqual([PUBLIC]);
});

test('a listed range is allowed, and nothing beside it', async () => {
  const { send, connections } = stubbed([['10.1.0.5'], ['10.2.0.5']], '10.1.0.0/16, fd00::/8');
  for (const host of ['a.example', 'b.example', '[fd00::1]']) await send(`http://${host}/`);
  expect(connections).toEqual(['10.1.0.5', 'fd00::1']);
});

test('retries go on for about three days', () => {
  let ageMs = 0;
  let tries = 1;
  for (let gapMs; (gapMs = nextGapMs(tries, ageMs, 1000, 0, 0.5)); tries++) ageMs += gapMs;
  expect(Math.round(ageMs / 86_400_000)).toBe(3);
  expect(tries).toBeLessThanOrEqual(30);
});

test.each(['false', 'true'])(
  'behind a proxy, with SLUICE_WEBHOOK_PROXY_RESOLVES=%s, a private address is still refused before the proxy is asked',
  async (resolves) => {
    const env = { HTTPS_PROXY: 'proxy.example:3128', SLUICE_WEBHOOK_PROXY_RESOLVES: resolves };
    const { send, connections } = stubbed([['10.0.0.1'], [PUBLIC]], '', env);
    for (const host of ['inside.example', '10.0.0.1'])
      expect((await send(`https://${host}/`)).error).toContain('not a public address');
    expect(connections).toEqual([]);
    expect((await send('https://outside.example/')).error).toBe('The proxy at proxy.example:3128 failed: Stub.');
    expect(connections).toEqual(['proxy.example']);
  },
);
