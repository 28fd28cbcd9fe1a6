import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { chat } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { startRun } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';

const noise = (bytes: number) => randomBytes(bytes / 2).toString('hex');

describeNeeding(['redis'], 'What is stored', () => {
  const stack = useStack('distributed', { env: { SLUICE_MAX_DEPARTMENT_STORED_MB: '1', SLUICE_MAX_BUFFERED_MB: '1' } });
  const piecesOf = ({ department }) => stack.sql('SELECT uses FROM request_pieces WHERE department = $1', [department]);

  test('a conversation is stored once, comes back byte for byte, and each piece goes with the last job that has it', async () => {
    const caller = await stack.caller();
    const [first, second] = [`Opening ${noise(140_000)} 🌊`, `Sequel ${noise(40_000)}`];
    const bodyOf = (...texts) =>
      `{ "model":"gpt-4.1-mini", "seed":12345678901234567890,"input" : ${JSON.stringify(texts.map((content) => ({ role: 'user', content })))} }`;
    const calls = stack.watchCalls();
    const send = (body) =>
      caller.send('POST', '/responses', body, { headers: { 'idempotency-key': String(body.length) } });
    const [short, long] = await Promise.all([send(bodyOf(first)), send(bodyOf(first, second)), send(bodyOf(first))]);

    expect(calls.map(({ body }) => body.input.map(({ content }) => content).join()).sort()).toEqual([
      first,
      `${first},${second}`,
    ]);
    expect((await piecesOf(caller)).map(({ uses }) => uses).filter((uses) => uses > 1)).toEqual([2, 2, 2, 2]);
    const contentOf = async ({ headers }) =>
      (await stack.admin.send('GET', `/jobs/${headers.get('x-sluice-job-id')}/content`)).text;
    await caller.ok('DELETE', `/responses/${short.body.id}`);
    expect((await contentOf(long)).includes(`"request":${bodyOf(first, second)},`)).toBe(true);
    await caller.ok('DELETE', `/responses/${long.body.id}`);
    expect(await piecesOf(caller)).toEqual([]);
  });

  test('a piece that is erased while the next turn is being accepted is stored again', async () => {
    const caller = await stack.caller();
    const body = chat(noise(100_000), { model: 'gpt-4.1-mini' });
    await caller.run(body);
    const eraser = new pg.Client(stack.databaseUrl);
    await eraser.connect();
    try {
      // The gateway finds the pieces, and then waits to add to them.
      await eraser.query('BEGIN; LOCK request_pieces IN SHARE ROW EXCLUSIVE MODE');
      const next = caller.run(body);
      await eventually(async () =>
        expect(
          await stack.sql("SELECT FROM pg_locks WHERE NOT granted AND relation = 'request_pieces'::regclass"),
        ).not.toEqual([]),
      );
      await eraser.query('DELETE FROM request_pieces WHERE department = $1', [caller.department]);
      await eraser.query('COMMIT');
      expect((await stack.admin.get(`/jobs/${(await next).id}/content`)).request).toEqual(body);
    } finally {
      await eraser.end();
    }
  });

  test('a department that has stored too much is refused new work until that has gone, and no other is', async () => {
    const [hoarder, neighbour] = [await stack.caller(), await stack.caller()];
    const measured = (status) =>
      eventually(async () => {
        await stack.sql("DELETE FROM duties WHERE duty = 'measure_storage'");
        expect((await hoarder.complete()).status).toBe(status);
      });
    const file = await hoarder.upload(`${noise(600_000)}\n`);
    await hoarder.run(chat(noise(1_000_000), { model: 'gpt-4.1-mini' }));
    await measured(413);
    // Its sender is still sending, and would see only a broken connection if that were closed.
    const form = new FormData();
    form.set('file', new Blob([Buffer.alloc(20e6)]));
    const { status, headers, body } = await hoarder.send('POST', '/files', form);
    expect([status, body.error.code, headers.get('connection')]).toEqual([413, 'storage_full', null]);
    await expect(startRun(hoarder, { steps: { one: { value: 1 } } })).rejects.toThrow('storage_full');
    expect((await neighbour.complete()).status).toBe(200);
    await hoarder.ok('DELETE', `/files/${file.id}`);
    await measured(200);
  });

  test('answers that are together larger than the memory for them all arrive', async () => {
    const caller = await stack.caller();
    stack.simulator.settings.outputTokens = 120_000;
    const answers = await Promise.all(
      times(6, () => caller.complete(chat('Go on', { model: 'gpt-5.5', max_tokens: 120_000 }))),
    );
    expect(answers.map(({ text }) => text.length > 600_000)).toEqual(times(6, () => true));
  });
});
