import { times } from '../../support/eventually.js';
import { TokenIssuer } from '../../support/servers/token-issuer.js';
import { load, type Target } from '../support/load.js';
import { report } from '../support/measure.js';
import { cpuMs, Rig, withStarted } from '../support/rig.js';

const PODS = 100;
const PAIRS = 60;
/** Makes a token as long as a Kubernetes pod's, about 1.2 kB. */
const POD_CLAIMS = { 'kubernetes.io': 'x'.repeat(400) };

export function trustedTokens() {
  return withStarted(async (keep) => {
    const issuer = await keep(new TokenIssuer()).start();
    const rig = await keep(new Rig()).start({ config: JSON.stringify({ trust: [issuer.rule('pod-*', 'user-1')] }) });
    const tokens = await Promise.all(times(PODS, (index) => issuer.token(`pod-${index}`, POD_CLAIMS)));
    const trusted = { ...rig.target(), headers: tokens.map((token) => ({ authorization: `Bearer ${token}` })) };
    const usedMs = () => Object.values(rig.processes).reduce((sum, pid) => sum + cpuMs(pid), 0);
    const costOf = (target: Target) => async () => {
      const beforeMs = usedMs();
      const { calls } = await load(target, { seconds: 0.4, rampSeconds: 0.1 });
      await rig.assertLedgerEqualsBill();
      return (usedMs() - beforeMs) / calls;
    };
    const measures = { key: costOf(rig.target()), token: costOf(trusted) };
    for (let round = 0; round < 10; round++) for (const measure of Object.values(measures)) await measure();
    // The machine's speed drifts by more than the target, so each short turn is compared with its neighbour.
    const ratios = [];
    for (let round = 0; round < PAIRS; round++) {
      const cost = { key: 0, token: 0 };
      for (const name of round % 2 === 0 ? ['key', 'token'] : ['token', 'key']) cost[name] = await measures[name]();
      ratios.push(cost.token / cost.key);
    }
    ratios.sort((a, b) => a - b);
    console.log(`    (quartiles: ${[1, 2, 3].map((quarter) => ratios[(quarter * PAIRS) / 4].toFixed(3)).join(', ')})`);
    report('CPU for a call with a trusted token, against one with a key', ratios[PAIRS / 2], 'times', { atMost: 1.05 });
  });
}
