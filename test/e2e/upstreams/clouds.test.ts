import { afterAll, describe, expect, test } from '@jest/globals';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CannedUpstream } from '../../support/servers/canned-upstream.js';
import { chat, MODEL, nanos } from '../../support/client.js';
import { useStack } from '../../support/use-stack.js';

const json = (body) => ({ status: 200, contentType: 'application/json', body: JSON.stringify(body) });
const COMPLETION = json({
  choices: [{ index: 0, message: { role: 'assistant', content: 'Hi' }, finish_reason: 'stop' }],
  usage: { prompt_tokens: 100, completion_tokens: 10 },
});

describe("A company's own cloud", () => {
  const cloud = new CannedUpstream([{ id: 'gpt' }, { id: 'acme/tiny-8b' }]);
  const keyFile = () => join(stack.folder, 'token');
  const stack = useStack('embedded', async () => {
    const url = await cloud.start();
    writeFileSync(keyFile(), 'first-token\n');
    const upstreams = {
      azure: {
        base_url: `${url}/openai/deployments/gpt?api-version=2024-10-21`,
        api_key_env: 'AZURE_KEY',
        api_key_header: 'Api-Key',
        formats: ['chat'],
        models: {
          gpt: { price_like: 'openai/gpt-4o' },
          cheaper: { price_like: 'gpt-4o', prompt: 1 },
          typo: { price_like: 'openai/gpt-4oo' },
        },
      },
      anthropic: {
        base_url: url,
        api_key_env: 'AZURE_KEY',
        api_key_header: 'x-api-key',
        headers: { 'Anthropic-Version': '2023-06-01' },
        formats: ['messages'],
        models: { claude: { prompt: 1, completion: 5, input_cache_write: 1.25 } },
      },
      local: { base_url: url, api_key_file: keyFile(), models: { 'acme/tiny-8b': { prompt: 1 } } },
    };
    return { config: JSON.stringify({ upstreams }), env: { AZURE_KEY: 'cloud-key' } };
  });
  afterAll(() => cloud.stop());

  test('the key goes in the header that is named, and the query of the base URL goes with each call', async () => {
    cloud.answer = COMPLETION;
    await (await stack.caller()).post('/chat/completions', chat('Hi', { model: 'azure/gpt' }));
    const { url, headers } = cloud.requests.at(-1);
    expect([url, headers['api-key'], headers.authorization]).toEqual([
      '/openai/deployments/gpt/chat/completions?api-version=2024-10-21',
      'cloud-key',
      undefined,
    ]);
  });

  test("the upstream's own headers win over a caller's, and a long cache write is charged at its price", async () => {
    const usage = { input_tokens: 0, cache_creation_input_tokens: 100, output_tokens: 0 };
    cloud.answer = json({ content: [{ type: 'text', text: 'Hi' }], stop_reason: 'end_turn', usage });
    const caller = await stack.caller();
    const sent = { headers: { 'anthropic-version': '1999-01-01', 'anthropic-beta': 'one' } };
    const costWith = async (ttl) => {
      const body = chat('Hi', { model: 'anthropic/claude', cache_control: { type: 'ephemeral', ttl } });
      return nanos((await caller.jobOf(await caller.send('POST', '/messages', body, sent))).cost_usd);
    };
    expect([await costWith('5m'), await costWith('12h')]).toEqual([125_000, 250_000]);
    expect(cloud.requests.at(-1).headers).toMatchObject({
      'x-api-key': 'cloud-key',
      'anthropic-version': '2023-06-01',
      'anthropic-beta': 'one',
    });
  });

  test('a key in a file counts as soon as it changes, and stays while the file is empty or gone', async () => {
    cloud.answer = COMPLETION;
    const caller = await stack.caller();
    const keys = [];
    for (const change of [
      () => undefined,
      () => (writeFileSync(`${keyFile()}.new`, 'second-token'), renameSync(`${keyFile()}.new`, keyFile())),
      () => writeFileSync(keyFile(), ''),
      () => rmSync(keyFile()),
      () => writeFileSync(keyFile(), 'third-token\r\n'),
    ]) {
      change();
      await caller.post('/chat/completions', chat('Hi', { model: 'local/acme/tiny-8b' }));
      keys.push(cloud.requests.at(-1).headers.authorization);
    }
    expect(keys).toEqual(['first', 'second', 'second', 'second', 'third'].map((one) => `Bearer ${one}-token`));
    expect(stack.log).not.toContain('-token');
  });

  test("price_like lends the catalogue's prices and limits, where none of its own is given", async () => {
    cloud.answer = COMPLETION;
    const caller = await stack.caller();
    const costOf = async (model) => nanos((await caller.run(chat('Hi', { model }))).cost_usd);
    expect([await costOf('azure/gpt'), await costOf('azure/cheaper')]).toEqual([350_000, 200_000]);
    expect(await caller.get('/models/azure/gpt')).toMatchObject({ context_length: 128_000 });
    expect((await caller.complete(chat('Hi', { model: 'azure/typo' }))).body.error).toMatchObject({
      code: 'model_not_priced',
      message: expect.stringContaining('"openai/gpt-4oo"'),
    });
  });

  test('a format that an upstream does not serve is refused by name, and a route passes over its model', async () => {
    const caller = await stack.caller();
    const before = cloud.received.length;
    expect((await caller.complete(chat('Hi', { model: 'anthropic/claude' }))).body.error).toMatchObject({
      code: 'format_not_served',
      message: expect.stringContaining('Call it at /v1/messages.'),
    });
    await stack.admin.put('/routes/mixed', { models: ['anthropic/claude', MODEL] });
    expect((await caller.complete(chat('Hi', { model: 'mixed' }))).body.model).toBe(MODEL);
    expect(cloud.received).toHaveLength(before);
  });

  test("a model's name without its upstream gets a hint", async () => {
    const { body } = await (await stack.caller()).send('POST', '/chat/completions', chat('Hi', { model: 'cheaper' }));
    expect(body.error.message).toContain('Did you mean "azure/cheaper"?');
  });

  test('a model with several slashes in its name can be read', async () => {
    expect((await (await stack.caller()).get('/models/local/acme/tiny-8b')).id).toBe('local/acme/tiny-8b');
  });

  test.each([
    [{ api_key_file: 'absent' }, /api_key_file cannot be read.*absent/],
    [{ api_key_file: 'a', api_key_env: 'B' }, /not both/],
    [{ headers: { Host: 'elsewhere' } }, /headers\.Host.*Sluice sets this header itself/],
    [{ headers: { Authorization: 'Bearer x' } }, /api_key_env or api_key_file/],
    [{ headers: { 'x-a': 'b\r\nx-c: d' } }, /one line/],
    [{ headers: { 'api-key': '${KEY}' } }, /not filled in/],
    [{ api_key: 'abc' }, /does not belong in this file/],
    [{ api_key_env: 'f3a9c0de1b24f77a' }, /^(?!.*f3a9c0de).*upstreams\.own\.api_key_env must name a variable/s],
    [{ formats: ['completions'] }, /formats.*"chat"/],
    [{ models: { a: {} } }, /price_like/],
  ])('%j stops the start', async (fields, message) => {
    const own = { base_url: 'http://127.0.0.1:1', models: {}, ...fields };
    writeFileSync(join(stack.folder, 'bad.yaml'), JSON.stringify({ upstreams: { own } }));
    expect((await stack.command(['start'], { SLUICE_CONFIG: 'bad.yaml' })).stderr).toMatch(message);
  });
});
