import { chat, MODEL } from '../../support/client.js';
import { times } from '../../support/eventually.js';
import { CHEAPER, labelledFile, trialWhen } from '../../support/trials.js';

/** The forms of trials. `chooseSheet` gives the spreadsheet page its file. */
export function trialCases(stack, chooseSheet) {
  const { admin } = stack;
  const fill = (user) => user.type('Spend at most', '2');
  const waiting = async () => {
    const caller = await stack.caller({ limitUsd: '0' });
    const file = await caller.upload(labelledFile(1));
    const { id } = await caller.post('/trials', { input_file_id: file.id, candidates: [{ model: MODEL }] });
    return { query: `?trial=${id}`, rival: () => admin.ok('PATCH', `/trials/${id}`, { max_cost_usd: 9 }) };
  };
  const usedRoute = async (route: string, calls = 1, department?: string) => {
    await admin.put(`/routes/${route}`, { models: [MODEL] });
    const caller = await stack.caller({ department });
    await Promise.all(times(calls, (row) => caller.post('/chat/completions', chat(`Hello ${row}`, { model: route }))));
    return caller;
  };
  const estimate = async (user) => {
    await user.pick('Models to try', CHEAPER);
    await user.press('Estimate the trial');
    await user.page.getByRole('button', { name: 'Start the trial' }).waitFor();
  };
  return {
    '/routes Try a cheaper model': async (id: string) => {
      // The payer's own department, which another case gives its own upstream account.
      await usedRoute(id, 1, 'crowd');
      return { within: new RegExp(`^${id}\\b`), reach: estimate, fill };
    },
    '/trials Cap': async () => ({ ...(await waiting()), fill }),
    '/trials Cancel': waiting,
    '/trials Give it 10%': async (id: string) => {
      const { keyId } = await usedRoute(id);
      const trial = await admin.post(`/keys/${keyId}/route-trials`, { route: id, candidates: [{ model: CHEAPER }] });
      await trialWhen(admin, trial.id);
      const rival = () => admin.put(`/routes/${id}`, { models: [MODEL], cache_ttl_seconds: 9 });
      return { query: `?trial=${trial.id}`, rival };
    },
    '/trials Leave it out': async (id: string) => {
      const { faults } = stack.simulator;
      faults.take = (text: string) => ({ kind: 'say', text: text.includes('simulator/economy') ? 'no' : 'yes' });
      try {
        const { keyId } = await usedRoute(id, 30);
        const candidates = ['simulator', 'simulator/economy'].map((provider) => ({ model: MODEL, provider }));
        const trial = await admin.post(`/keys/${keyId}/route-trials`, { route: id, candidates });
        await trialWhen(admin, trial.id);
        const rival = () => admin.put(`/routes/${id}`, { models: [MODEL], cache_ttl_seconds: 9 });
        return { query: `?trial=${trial.id}`, rival };
      } finally {
        delete faults.take;
      }
    },
    '/spreadsheet Start the trial': async () => ({
      query: '?compare=true',
      async reach(user) {
        await chooseSheet(user);
        await user.type(/^Prompt/, '{{text}}');
        await estimate(user);
      },
      fill,
    }),
  };
}
