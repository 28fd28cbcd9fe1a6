import { describe, expect, test } from '@jest/globals';
import { chat, Client, nanos } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { useReceiver } from '../../support/servers/receiver.js';
import { useStack } from '../../support/use-stack.js';

const SHARED_KEY = 'upstream-key-for-tests';
const DEAR = chat('word'.repeat(5000), { model: 'anthropic/claude-sonnet-4.5' });

describe("The ledger beside OpenRouter's bill", () => {
  const stack = useStack('embedded', { env: { SLUICE_RECONCILE_SECONDS: '1' } });
  const receiver = useReceiver();
  const directly = (key) => new Client(() => stack.simulator.baseUrl, key, '');
  const scrape = async () => (await fetch(`${stack.url}/metrics`)).text();

  /** The days as the schedule has compared them after this moment. Two rounds, since one may have begun already. */
  async function nextComparison() {
    let days;
    for (let round = 0; round < 2; round++) {
      const since = new Date().toISOString();
      await eventually(async () => {
        days = (await stack.admin.get('/reconciliation?refresh=false')).data;
        expect(days[0].compared_at > since).toBe(true);
      });
    }
    return days;
  }

  test('shows no difference for traffic on several keys, with failures and a rotation', async () => {
    const [caller, own] = [await stack.caller(), await stack.caller()];
    const useKey = (key) => stack.admin.put(`/upstreams/openrouter/keys/${own.department}`, { key });
    await useKey('first-key-of-its-own');
    await nextComparison();
    stack.simulator.faults.add({ kind: 'status', status: 500 }, { kind: 'cut' });
    await Promise.all([caller, own].flatMap((one) => times(5, () => one.complete(DEAR))));
    await useKey('second-key-of-its-own');
    await own.complete(DEAR);
    await stack.ledgerMatchesBill();
    const [today] = await nextComparison();
    expect(today).toMatchObject({
      upstream: 'openrouter',
      day: new Date().toISOString().slice(0, 10),
      difference_usd: '0.00',
    });
    expect([nanos(today.upstream_usd), today.keys.length]).toEqual([stack.simulator.bill.totalNanos, 3]);
    expect(nanos(today.ledger_usd)).toBe((await stack.books()).ledgerNanos);
    expect(await scrape()).toMatch(/^sluice_bill_difference_usd{day="latest"} 0$/m);
  });

  test("shows a call that was made behind Sluice's back, and tells the admins once", async () => {
    await stack.admin.post('/webhooks', { url: receiver.url('/bill'), events: ['upstream.bill_differs'] });
    const { cost } = (await directly(SHARED_KEY).post('/chat/completions', DEAR)).usage;
    expect(Number((await nextComparison())[0].difference_usd)).toBe(cost);
    expect(await scrape()).toContain(`sluice_bill_difference_usd{day="latest"} ${cost}`);
    await nextComparison();
    expect((await stack.admin.get('/webhooks/deliveries')).data).toMatchObject([
      { payload: { type: 'upstream.bill_differs', data: { difference_usd: String(cost) } } },
    ]);
  });

  test('allows for an unconfirmed charge, until it is written off', async () => {
    const differenceNanos = async () => nanos((await nextComparison())[0].difference_usd);
    const before = await differenceNanos();
    stack.simulator.faults.add({ kind: 'reset' });
    const { attempts } = await (await stack.caller()).run(DEAR);
    expect(await differenceNanos()).toBeLessThanOrEqual(before);
    const [charge] = (await stack.admin.get('/charges?flag=unconfirmed')).data;
    await stack.admin.post(`/charges/${charge.id}/write-off`);
    expect(await differenceNanos()).toBe(before + nanos(attempts[1].cost_usd));
  });

  test("completes a day from the next day's total", async () => {
    await stack.sql(
      `INSERT INTO key_readings (key_hash, day, hint, before_nanos, usage_nanos)
       VALUES (encode(sha256($1), 'hex'), (now() AT TIME ZONE 'UTC')::date - 1, 'ests', 0, 1000)`,
      [SHARED_KEY],
    );
    const call = {
      id: 'late',
      key: SHARED_KEY,
      model: '',
      provider: '',
      promptTokens: 1,
      completionTokens: 1,
      cancelled: false,
    };
    stack.simulator.bill.add({ ...call, costNanos: 2e9, endedAtMs: Date.now() - 86_400_000 });
    expect((await nextComparison())[1]).toMatchObject({
      upstream_usd: '2.00',
      ledger_usd: '0.00',
      difference_usd: '2.00',
    });
  });

  test("warns before a key's own limit runs out", async () => {
    await stack.admin.post('/webhooks', { url: receiver.url('/key'), events: ['upstream.key_running_low'] });
    stack.simulator.settings.keyLimitsUsd = {
      [SHARED_KEY]: (1.05 * stack.simulator.bill.spentNanos(SHARED_KEY)) / 1e9,
    };
    await receiver.gets('/key', 1);
    expect(await scrape()).toMatch(/^sluice_upstream_key_left_ratio{department="\(shared\)"} 0\.047/m);
  });
});
