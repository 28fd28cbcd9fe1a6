import { times } from '../../support/eventually.js';
import { load } from '../support/load.js';
import { Rig, withStarted } from '../support/rig.js';
import { compareRates } from './scale.js';

const END_USERS = 100_000;

export function endUsers() {
  return withStarted(async (keep) => {
    const rig = await keep(new Rig()).start();
    await rig.stack.admin.put('/budgets/tag/bench:end_user=*/day', { limit_usd: '1000' });
    const base = rig.target();
    const as = (count: number) => ({
      ...base,
      headers: times(count, (index) => ({
        ...base.headers[0],
        'x-sluice-tags': `end_user=person-${(index * 7919) % count}`,
      })),
    });
    const [one, many] = [as(1), as(END_USERS)];
    const known = async () => (await rig.stack.sql("SELECT count(*)::int FROM balances WHERE scope = 'tag'"))[0].count;
    while ((await known()) < END_USERS) await load(many, { seconds: 10 });
    await compareRates('with 100,000 end users under one budget for each', [rig, one], [rig, many]);
  });
}
