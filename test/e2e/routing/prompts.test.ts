import { afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { batchFile, batchLine, chat, MODEL, parseLines } from '../../support/client.js';
import { useStack } from '../../support/use-stack.js';

describe('Prompts', () => {
  const stack = useStack('embedded');
  const command = async (name, content, ...args) => {
    writeFileSync(join(stack.folder, name), content);
    return stack.command(args, { SLUICE_URL: stack.url, SLUICE_API_KEY: (await stack.caller()).key });
  };
  const contents = (calls) => calls.map(({ body }) => body.messages.at(-1).content);
  afterEach(() => stack.ledgerMatchesBill());

  describe('templates', () => {
    const put = (content, name = 'greet') => stack.admin.put(`/templates/${name}`, { body: chat(content) });
    beforeAll(async () => {
      await put('Old {{name}}');
      await put('Greet {{ name }} in {{language}}');
    });

    test('a change is a new version, the old one stays callable, and a number is never used again', async () => {
      expect((await put('Greet {{ name }} in {{language}}')).version).toBe(2);
      const caller = await stack.caller();
      expect((await caller.get('/templates')).data).toMatchObject([
        { id: 'greet', version: 2, variables: ['name', 'language'] },
      ]);
      const calls = stack.watchCalls();
      const job = await caller.run({ template: 'greet', variables: { name: 'A', language: 7 }, max_tokens: 5 });
      await caller.complete({ template: 'greet@1', variables: { name: 'B' } });
      expect([job.template, contents(calls), calls[0].body.max_tokens, calls[0].body.variables]).toEqual([
        'greet@2',
        ['Greet A in 7', 'Old B'],
        5,
        undefined,
      ]);

      await put('One', 'brief');
      await stack.admin.ok('DELETE', '/templates/brief');
      expect((await caller.complete({ template: 'brief' })).body.error.code).toBe('template_not_found');
      expect((await put('Two', 'brief')).version).toBe(2);
    });

    test('a value stays text, and a request with its own prompt is no template call', async () => {
      const caller = await stack.caller();
      const calls = stack.watchCalls();
      const name = '"}],"model":"x" {{language}} $& \\ \u0000';
      await caller.complete({ template: 'greet', variables: { name, language: 'Welsh' } });
      await caller.complete(chat('Mine', { template: 'greet' }));
      expect([contents(calls), calls[1].body.template]).toEqual([[`Greet ${name} in Welsh`, 'Mine'], 'greet']);
    });

    test('a missing variable is named, for a job and for a batch line', async () => {
      const caller = await stack.caller();
      const body = { template: 'greet', variables: { name: 'A', language: null } };
      const error = {
        code: 'missing_variable',
        param: 'variables.language',
        message: expect.stringContaining('"language"'),
      };
      expect(await caller.send('POST', '/jobs', { body })).toMatchObject({ status: 400, body: { error } });
      expect((await caller.batchEnded(await caller.startBatch(`\n${batchLine(0, body)}`))).errors.data).toMatchObject([
        { ...error, line: 2 },
      ]);
    });

    test('variables cannot make a request larger than a body may be', async () => {
      await put('{{a}}'.repeat(10_000), 'echoes');
      expect(
        (await (await stack.caller()).complete({ template: 'echoes', variables: { a: 'x'.repeat(100_000) } })).status,
      ).toBe(413);
    });

    test("sluice run fills one in from a CSV's columns or a JSONL's fields", async () => {
      const calls = stack.watchCalls();
      expect((await command('a.csv', 'Name,Language\nA,Welsh\n', 'run', 'a.csv', '--template', 'greet')).status).toBe(
        0,
      );
      expect(
        (await command('a.jsonl', '{"name":12345678901234567890}\n', 'run', 'a.jsonl', '--template', 'greet@1')).status,
      ).toBe(0);
      expect(contents(calls)).toEqual(['Greet A in Welsh', 'Old 12345678901234567890']);
      expect(readFileSync(join(stack.folder, 'a.results.csv'), 'utf8')).toContain('You said: Greet A in Welsh');
      expect((await command('b.csv', 'name\nA\n', 'run', 'b.csv', '--template', 'greet')).stderr).toContain(
        'no column "language"',
      );
    });

    test('a route marks a long fixed prefix for the prompt cache, unless the caller has', async () => {
      await stack.admin.put('/routes/marked', { models: [MODEL], prompt_cache: { min_tokens: 100 } });
      const caller = await stack.caller();
      const calls = stack.watchCalls();
      const long = 'Rule. '.repeat(100);
      const ask = (content, rest = {}) =>
        caller.complete({ model: 'marked', messages: [{ role: 'system', content }, ...chat().messages], ...rest });
      await ask(long);
      await ask('Short.');
      await ask(long, { cache_control: { type: 'ephemeral' } });
      await caller.post('/messages', chat('Hi', { model: 'marked', system: long }));
      const marked = [{ type: 'text', text: long, cache_control: { type: 'ephemeral' } }];
      expect(calls.map(({ body }) => body.system ?? body.messages[0].content)).toEqual([
        marked,
        'Short.',
        long,
        marked,
      ]);
    });
  });

  describe('redaction', () => {
    const PRIVATE = 'Write to someone@example.com about 4111 1111 1111 1111.';
    const KEY = '-----BEGIN PRIVATE KEY-----\nAAAA\n-----END PRIVATE KEY-----';
    const guarded = (content) => chat(content, { model: 'guarded' });
    beforeAll(async () => {
      await stack.admin.put('/routes/guarded', {
        models: [MODEL],
        redact: { emails: 'mask', cards: 'mask', private_keys: 'refuse' },
      });
      await stack.admin.put('/templates/guarded', { body: guarded('{{text}}') });
    });

    test('what is masked is neither sent nor stored, on any path', async () => {
      const caller = await stack.caller();
      const calls = stack.watchCalls();
      const viaTemplate = { template: 'guarded', variables: { text: PRIVATE } };
      await caller.complete(JSON.stringify(guarded(PRIVATE)).replace('@', '\\u0040'));
      await caller.run(viaTemplate);
      const others = `${batchLine(2, chat('Plain'))}  \r\n`;
      const batch = await caller.batchEnded(
        await caller.startBatch(`\ufeff${batchLine(0, guarded(PRIVATE))}\r\n${batchLine(1, viaTemplate)}\n${others}`),
      );
      expect(contents(calls).sort()).toEqual(['Plain', ...Array(4).fill('Write to [EMAIL] about [CARD].')]);
      const file = await caller.get(`/files/${batch.input_file_id}/content`);
      expect([parseLines(file).length, file.endsWith(others)]).toEqual([3, true]);
      const stored = await stack.sql(
        "SELECT j::text FROM jobs j UNION ALL SELECT r::text FROM job_results r UNION ALL SELECT l::text FROM batch_lines l UNION ALL SELECT encode(data, 'escape') FROM file_chunks",
      );
      expect(JSON.stringify(stored)).toContain('[EMAIL]');
      expect(JSON.stringify(stored) + stack.log).not.toMatch(/example\.com|4111 1111/);
    });

    test('what is refused makes no job and no file, and is not repeated in the error', async () => {
      const caller = await stack.caller();
      const answer = await caller.complete(guarded(KEY));
      expect([answer.status, answer.body.error]).toMatchObject([
        400,
        { code: 'sensitive_content', message: 'messages holds a private key, which this route refuses.' },
      ]);
      await expect(caller.upload(`${batchFile(1)}${batchLine(1, guarded(KEY))}`)).rejects.toThrow(
        'Line 2: messages holds a private key',
      );
      expect([(await caller.get('/jobs')).data, (await caller.get('/files')).data]).toEqual([[], []]);
    });

    test('a job that was queued before its route began to redact is masked when it is sent', async () => {
      const caller = await stack.caller();
      const calls = stack.watchCalls();
      await stack.admin.put('/routes/late', { models: [MODEL] });
      await stack.admin.post('/queues/standard/pause');
      const id = await caller.submit(chat(PRIVATE, { model: 'late' }));
      await stack.admin.put('/routes/late', { models: [MODEL], redact: { emails: 'mask' } });
      await stack.admin.post('/queues/standard/resume');
      await caller.finished(id);
      expect(contents(calls)).toEqual(['Write to [EMAIL] about 4111 1111 1111 1111.']);
    });
  });

  describe('sluice compare', () => {
    const rowsOf = ({ stdout }) =>
      stdout
        .trim()
        .split('\n')
        .slice(1)
        .map((row) => row.split(/ +/));

    test("it prints each model's calls, tokens, cost, and rates of failed, empty and invalid answers", async () => {
      const match = '"model":"openai/gpt-4o"';
      stack.simulator.faults.add(
        { kind: 'status', status: 500, match },
        { kind: 'say', text: ' ', match },
        { kind: 'say', text: '{a: 1}', match, times: 2 },
      );
      const billedNanos = stack.simulator.bill.totalNanos;
      const file = batchFile(4, () => chat('Hi', { response_format: { type: 'json_object' } }));
      const result = await command('c.jsonl', file, 'compare', 'c.jsonl', '--models', MODEL, '--models', 'gpt-4o');
      const [time, cost] = [expect.stringMatching(/^\d+$/), expect.stringMatching(/^\$0\.\d+$/)];
      expect(rowsOf(result)).toEqual([
        [MODEL, '4', time, time, '32', '4', cost, '0.0%', '0.0%', '0.0%'],
        ['gpt-4o', '5', time, time, '32', '6', cost, '20.0%', '20.0%', '40.0%'],
      ]);
      const printedNanos = rowsOf(result).reduce((sum, row) => sum + 1e9 * row[6].slice(1), 0);
      expect(printedNanos / (stack.simulator.bill.totalNanos - billedNanos)).toBeCloseTo(1, 1);
    });

    test('it finds the providers of one model, and keeps each call to one', async () => {
      const calls = stack.watchCalls();
      const result = await command(
        'd.csv',
        'prompt\nHi\n',
        'compare',
        'd.csv',
        '--models',
        MODEL,
        '--providers',
        'all',
      );
      expect(rowsOf(result).map((row) => row.slice(0, 2))).toEqual([
        ['simulator', '1'],
        ['simulator/economy', '1'],
      ]);
      expect(calls.map(({ body: { provider } }) => `${provider.only} ${provider.allow_fallbacks}`).sort()).toEqual([
        'simulator false',
        'simulator/economy false',
      ]);
    });

    test('an unknown model stops it with one sentence', async () => {
      expect(await command('e.csv', 'prompt\nHi\n', 'compare', 'e.csv', '--models', 'none')).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('"none" is neither'),
      });
    });
  });
});
