import { runOf, say } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';

const embed = (input: unknown) => ({
  endpoint: '/v1/embeddings',
  call: { model: 'openai/text-embedding-3-small', input },
});

describe('Typed values in workflows', () => {
  const stack = useStack('single');

  test('a list of three documents gives three vectors, and a {{…}} stays one text', async () => {
    const steps = { typed: embed({ $expr: 'input.docs' }), text: embed('{{input.docs}}') };
    const output = '[size(steps.typed.body.data), size(steps.text.body.data)]';
    const run = await runOf(await stack.caller(), { steps, output }, { input: { docs: ['a', 'b', 'c'] } });
    expect(run.output).toEqual([3, 1]);
  });

  test('$expr stands anywhere, keeps digits, and is never read from data or from a larger object', async () => {
    const caller = await stack.caller();
    const definition = {
      steps: {
        rows: {
          for_each: { $expr: 'input.rows' },
          max_items: 9,
          if: { $expr: 'item != 2' },
          value: { n: { $expr: 'item' }, label: 'Row {{index}}', kept: { $expr: 'item', and: 1 } },
        },
        short: { call: { ...say('Hello').call, max_tokens: { $expr: 'size(input.rows)' } } },
      },
      output: {
        rows: { $expr: 'steps.rows' },
        tokens: { $expr: 'steps.short.body.usage.completion_tokens' },
        id: { $expr: '9007199254740993' },
      },
    };
    const run = await runOf(caller, definition, { input: { rows: [1, 2, { $expr: '1 + 1' }] } });
    const kept = { $expr: 'item', and: 1 };
    expect(run.output).toMatchObject({
      rows: [{ n: 1, label: 'Row 0', kept }, null, { n: { $expr: '1 + 1' }, label: 'Row 2', kept }],
      tokens: 3,
    });
    expect(run.steps.rows).toMatchObject({ items: { total: 3, done: 3, skipped: 1 }, error: null });
    expect((await caller.send('GET', `/runs/${run.id}`)).text).toContain('"id":9007199254740993');
  });

  test('the estimate counts a prompt that is worked out, and warns of a {{…}} that is misplaced', async () => {
    const caller = await stack.caller();
    const { call } = say('{{input.text}}');
    const estimate = (changes: object) =>
      caller.post('/runs/estimate', { definition: { steps: { a: { call: { ...call, max_tokens: 9, ...changes } } } } });
    const [plain, typed] = [await estimate({}), await estimate({ messages: { $expr: 'input' }, seed: { $expr: '1' } })];
    expect(Number(typed.worst_case_usd)).toBeCloseTo(Number(plain.worst_case_usd), 4);
    expect(typed.warnings).toBeUndefined();
    expect(await estimate({ n: { $expr: 'input.n' } })).toMatchObject({ worst_case_usd: null });
    expect((await estimate({ max_tokens: '{{input.n}}' })).warnings).toEqual([
      expect.stringMatching(/steps\.a\.call\.max_tokens: This needs a number.*\$expr: "input\.n"/),
    ]);
  });
});
