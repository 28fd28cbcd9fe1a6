import { times } from '../../support/eventually.js';
import { TokenIssuer } from '../../support/token-issuer.js';
import { load, type Target } from '../support/load.js';
import { interleaved, report } from '../support/measure.js';
import { cpuMs, Rig, withStarted } from '../support/rig.js';

const PODS = 100;
/** Makes a token as long as a Kubernetes pod's, about 1.2 kB. */
const POD_CLAIMS = { 'kubernetes.io': 'x'.repeat(400) };

export function trustedTokens() {
  return withStarted(async (keep) => {
    const issuer = await keep(new TokenIssuer()).start();
    const rig = await keep(new Rig()).start({ config: JSON.stringify({ trust: [issuer.rule('pod-*', 'user-2')] }) });
    const tokens = await Promise.all(times(PODS, (index) => issuer.token(`pod-${index}`, POD_CLAIMS)));
    const trusted = { ...rig.target(), headers: tokens.map((token) => ({ authorization: `Bearer ${token}` })) };
    const usedMs = () => Object.values(rig.processes).reduce((sum, pid) => sum + cpuMs(pid), 0);
    const costOf = (target: Target) => async () => {
      const beforeMs = usedMs();
      const { calls } = await load(target, { seconds: 2 });
      await rig.assertLedgerEqualsBill();
      return (usedMs() - beforeMs) / calls;
    };
    const measures = { key: costOf(rig.target()), token: costOf(trusted) };
    for (let round = 0; round < 4; round++) for (const measure of Object.values(measures)) await measure();
    const { key, token } = await interleaved(measures, 15);
    report('CPU for a call with a key', key, 'ms');
    report('With a trusted token', token / key, 'times', { atMost: 1.05 });
  });
}
