import { type Caller, chat } from '../support/client.js';
import { startRealSimulator } from '../support/servers/real-simulator.js';
import { Stack } from '../support/stack.js';
import { report } from './support/measure.js';

const LIMIT_USD = 20;
const MODEL = 'anthropic/claude-opus-5';
const FULL_TOKENS = 150_000;
/** A tool's result of about 7,500 tokens. */
const RESULT = 'word '.repeat(6000);

/** Each turn sends the whole history again. Once that is full, the turns add only a few words. */
async function converse(caller: Caller, fields: object) {
  const messages: object[] = [{ role: 'system', content: 'You are a coding agent.' }];
  for (let tokens = 0; ;) {
    messages.push({ role: 'user', content: tokens < FULL_TOKENS ? RESULT : 'Go on.' });
    const { status, body, text } = await caller.complete({ model: MODEL, messages, ...fields });
    if (status === 402) return tokens;
    if (status !== 200) throw new Error(text);
    messages.push(body.choices[0].message);
    tokens = body.usage.prompt_tokens;
  }
}

/** How much of a budget is spent at the first 402. It counts calls and money, so any machine gives the same figures. */
export async function spending() {
  if (!process.env.SLUICE_CONFORMANCE_DIR)
    throw new Error('This benchmark needs the real prices in SLUICE_CONFORMANCE_DIR.');
  const stack = new Stack('embedded');
  stack.simulator = await startRealSimulator({ outputTokens: 400 });
  const measure = async (name: string, atLeast: number, spend: (caller: Caller) => Promise<unknown>) => {
    const { totalNanos, billedCalls } = stack.simulator.bill;
    await spend(await stack.caller({ limitUsd: String(LIMIT_USD) }));
    const { bill } = stack.simulator;
    const percent = (100 * (bill.totalNanos - totalNanos)) / 1e9 / LIMIT_USD;
    report(`${name}, in ${bill.billedCalls - billedCalls} calls`, percent, `% of $${LIMIT_USD}`, {
      atLeast,
      atMost: 100,
    });
  };
  try {
    await stack.start();
    for (const [name, atLeast, fields] of [
      ['An agent with a cap of 32,000', 85, { max_tokens: 32_000 }],
      ['An agent with no cap', 92, {}],
      [
        'An agent with that cap and web search on offer',
        70,
        { max_tokens: 32_000, tools: [{ type: 'openrouter:web_search' }] },
      ],
    ] as const) {
      await measure(name, atLeast, async (caller) =>
        report('Its conversation reached', await converse(caller, fields), 'tokens', { atLeast: FULL_TOKENS }),
      );
    }
    await measure('Small calls with no cap', 99, async (caller) => {
      while ((await caller.complete(chat('Hi', { model: MODEL, max_tokens: undefined }))).status === 200);
    });
    await stack.ledgerMatchesBill();
  } finally {
    await stack.stop();
  }
}
