import { eventually, times } from '../../support/eventually.js';
import { startMailServer } from '../../support/servers/mail-server.js';
import { callerFor, managingKey, newPerson } from '../../support/people.js';
import { runAtRest, runOf, runWhen, say, startRun } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';

const schema = { type: 'object', properties: { ok: { type: 'boolean' } }, required: ['ok'] };
const codeOf = ({ status, body }) => `${status} ${body.error?.code ?? ''}`.trim();
const give = (who, id: string, step: string, body: object) => who.send('POST', `/runs/${id}/steps/${step}/input`, body);

describe('Reviewers and input', () => {
  let smtp;
  const stack = useStack('embedded', async () => ({ env: (smtp = await startMailServer()).env }));
  afterAll(() => smtp.stop());
  let count = 0;
  async function reviewer() {
    const user = `lead-${++count}@example.com`;
    await stack.admin.put('/departments/legal');
    await stack.admin.put(`/users/${user}`, { department: 'legal' });
    return callerFor(stack, user);
  }
  const reviewed = (reviewers: unknown, rest = {}) => ({
    steps: {
      secret: { value: "'SECRET'" },
      check: { wait: { message: 'Pay {{input}}?', schema, reviewers }, ...rest },
    },
  });

  test('a reviewer is mailed, sees only the question, and is recorded', async () => {
    const [bot, lead, stranger] = [await stack.caller(), await reviewer(), await reviewer()];
    const { id } = await runOf(bot, reviewed([lead.user.toUpperCase(), 'gone@example.com']), { input: 'PRIVATE' });
    const mail = await smtp.mailTo(lead.user);
    expect([mail.text.includes(id), JSON.stringify(mail).includes('PRIVATE')]).toEqual([true, false]);

    const question = { index: 0, round: 0, message: 'Pay PRIVATE?', reviewers: [lead.user] };
    expect((await lead.get('/reviews')).data).toMatchObject([
      { ...question, run_id: id, step: 'check', schema, asked_by: bot.user },
    ]);
    expect(await lead.get(`/runs/${id}/steps/check`)).toMatchObject({ schema, waits: [question], output: null });
    expect((await stranger.get('/reviews')).data).toEqual([]);
    const refused = await Promise.all([
      lead.send('GET', `/runs/${id}`),
      lead.send('GET', `/runs/${id}/steps/secret`),
      lead.send('POST', `/runs/${id}/cancel`),
      stranger.send('GET', `/runs/${id}/steps/check`),
      give(stranger, id, 'check', { value: { ok: true } }),
      give(bot, id, 'check', { value: { ok: true } }),
      give(lead, id, 'check', { value: { ok: 'yes' } }),
    ]);
    expect(refused.map(({ status }) => status)).toEqual([404, 404, 404, 404, 404, 403, 400]);

    expect((await give(lead, id, 'check', { value: { ok: true }, round: 0 })).body).toEqual({
      id,
      object: 'run',
      status: 'running',
    });
    await runWhen(bot, id, { output: { ok: true }, steps: { check: { answered_by: lead.user } } });
    expect((await lead.get('/reviews')).data).toEqual([]);
    expect(await lead.get(`/runs/${id}/steps/check`)).toMatchObject({ output: null, answered_by: lead.user });
  });

  test('each item can have its own reviewer and form, and a list of them sends one mail', async () => {
    const [bot, first, second] = [await stack.caller(), await reviewer(), await reviewer()];
    const wait = {
      reviewers: ['{{item}}'],
      message: 'Item {{index}}',
      schema: { enum: { $expr: '[index]' }, title: '{{x}}' },
    };
    const definition = { steps: { check: { for_each: 'input', max_items: 3, wait } } };
    const { id } = await runOf(bot, definition, { input: [first.user, second.user, first.user] });
    expect((await first.get(`/runs/${id}/steps/check`)).waits).toMatchObject([
      { index: 0, schema: { enum: [0], title: '{{x}}' } },
      { index: 2, schema: { enum: [2] } },
    ]);
    expect(codeOf(await give(first, id, 'check', { index: 1, value: 1 }))).toBe('409 not_waiting');
    expect(codeOf(await give(first, id, 'check', { index: 2, value: 0 }))).toBe('400 invalid_input');
    for (const [index, who] of [first, second, stack.admin].entries())
      await give(who, id, 'check', { index, value: index });
    await runWhen(bot, id, { output: [0, 1, 2] });
    expect((await bot.get(`/runs/${id}/steps/check`)).answers.map((one) => one.answered_by)).toEqual([
      first.user,
      second.user,
      'admin key',
    ]);
    await Promise.all([smtp.mailTo(first.user), smtp.mailTo(second.user)]);
    expect(smtp.mails.filter(({ to }) => to === first.user)).toHaveLength(1);
  });

  test('anyone can review in the console, but not with a key that a manager has seen', async () => {
    const bot = await stack.caller();
    const lead = await reviewer();
    const finance = await newPerson(stack, 'books@example.com', 'legal', 'finance');
    const { id } = await runOf(bot, reviewed([finance.user, lead.user]), { input: 5 });
    const manager = await managingKey(stack, 'head@example.com', 'manager', 'legal');
    const headers = { authorization: `Bearer ${(await manager.post('/keys', { user: lead.user })).key}` };
    expect((await lead.ok('GET', '/reviews', undefined, { headers })).data).toEqual([]);
    expect(
      (await lead.send('POST', `/runs/${id}/steps/check/input`, { value: { ok: true } }, { headers })).status,
    ).toBe(404);

    expect((await finance.get('/reviews')).data).toMatchObject([{ message: 'Pay 5?' }]);
    expect((await finance.send('GET', `/runs/${id}/steps/secret`)).status).toBe(403);
    await finance.post(`/runs/${id}/steps/check/input`, { value: { ok: false } });
    await runWhen(bot, id, { steps: { check: { answered_by: finance.user } } });
  });

  test('a wait that nobody can answer fails, and an ended run leaves the list', async () => {
    const [bot, lead] = [await stack.caller(), await reviewer()];
    await expect(startRun(bot, reviewed(['typo@example.com']))).rejects.toThrow('steps.check.wait.reviewers: Nobody');
    expect((await runOf(bot, reviewed(['{{input}}']), { input: 'typo@example.com' })).error).toMatchObject({
      code: 'no_reviewer',
      message: expect.stringContaining('typo@'),
    });
    expect((await runOf(bot, reviewed({ $expr: 'input' }))).error.message).toMatch(/^wait.reviewers/);
    const runs = [];
    for (let made = 0; made < 23; made++) runs.push(await runOf(bot, reviewed([lead.user])));
    expect((await lead.get(`/reviews?run=${runs[3].id}`)).data).toHaveLength(1);
    await Promise.all(runs.map(({ id }) => bot.post(`/runs/${id}/cancel`)));
    expect((await lead.get('/reviews')).data).toEqual([]);
    await eventually(async () =>
      expect(await stack.sql('SELECT id FROM mails UNION ALL SELECT id FROM run_reviews WHERE is_open')).toEqual([]),
    );
    expect(smtp.mails.filter(({ to }) => to === lead.user)).toHaveLength(20);
  });

  test("one user's flood of reviews does not bury another's", async () => {
    const [flooder, bot, lead] = [await stack.caller(), await stack.caller(), await reviewer()];
    const flood = reviewed([lead.user], { for_each: 'range(300)', max_items: 300 });
    for (const [who, definition] of [
      [flooder, flood],
      [flooder, flood],
      [bot, reviewed([lead.user])],
    ] as const)
      await runOf(who, definition);
    const { data } = await lead.get('/reviews?limit=22');
    expect(data.map((review) => review.asked_by)).toEqual([...times(20, () => flooder.user), bot.user, flooder.user]);
    expect(data.map(({ index }) => index)).toEqual([...times(20, (index) => index), 0, 20]);
  });

  test('input that comes before its wait is checked and kept, for its item and its round', async () => {
    const [bot, lead] = [await stack.caller(), await reviewer()];
    const steps = {
      slow: say('Hello'),
      rounds: { after: 'slow', wait: { schema }, repeat: { max: 3, until: 'previous.ok' } },
      items: {
        after: 'slow',
        for_each: '[1, 2]',
        max_items: 3,
        wait: { reviewers: [lead.user], with_answered_by: true },
      },
    };
    stack.simulator.holdAnswers();
    const id = await startRun(bot, { steps, output: '[steps.rounds, steps.items]' });
    const answers = [
      await give(bot, id, 'rounds', { value: 'no' }),
      await give(bot, id, 'rounds', { value: { ok: true, n: 1 }, round: 1 }),
      await give(bot, id, 'rounds', { value: { ok: false } }),
      await give(bot, id, 'rounds', { value: { ok: true } }),
      await give(bot, id, 'rounds', { value: { ok: true }, round: 3 }),
      await give(bot, id, 'slow', { value: 1 }),
      await give(bot, id, 'items', { value: 'x', index: 0 }),
      await give(lead, id, 'items', { value: 'b', index: 1 }),
      await give(lead, id, 'items', { value: 'a', index: 0 }),
    ];
    expect(answers.map(({ status }) => status)).toEqual([400, 200, 200, 409, 409, 409, 403, 200, 200]);
    stack.simulator.resume();
    expect(await runAtRest(bot, id)).toMatchObject({
      output: [{ ok: true, n: 1 }, ['a', 'b'].map((value) => ({ value, answered_by: lead.user }))],
      steps: { rounds: { answered_by: bot.user }, items: { answered_by: lead.user } },
    });
  });

  test('input straight after the start is never refused', async () => {
    const bot = await stack.caller();
    const outputs = times(30, async (value) => {
      const id = await startRun(bot, { steps: { ask: { wait: {} } } });
      await bot.post(`/runs/${id}/steps/ask/input`, { value });
      return (await runAtRest(bot, id)).output;
    });
    expect(await Promise.all(outputs)).toEqual(times(30, (value) => value));
  });
});
