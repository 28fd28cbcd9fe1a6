import { discoverProvider, readIssuerKeys, reasonOf, scopeFor } from '@sluice/access';
import type { OidcSettings, Settings } from '@sluice/config';
import { asObject, messageOf } from '@sluice/contracts';
import type { Database } from '@sluice/database';
import { OutgoingAgent } from '@sluice/runtime/outgoing';
import { genericGrantRequest } from 'openid-client';
import { fail, type Finding, ok, warn } from './finding.js';

async function checkSignOn(oidc: OidcSettings, agent: OutgoingAgent): Promise<Finding> {
  const subject = 'Single sign-on';
  try {
    const provider = await discoverProvider(oidc, agent);
    // A provider judges the client before the code, so one that does not exist tells a wrong secret from a right one.
    const trial = { code: 'none', code_verifier: 'x'.repeat(43), redirect_uri: 'https://sluice.invalid/' };
    const refusal = asObject(
      await genericGrantRequest(provider, 'authorization_code', trial).catch((error: unknown) => error),
    );
    if (refusal.error === 'invalid_client' || refusal.status === 401)
      return fail(subject, `${oidc.issuer} refuses the client. Check client_id and SLUICE_OIDC_CLIENT_SECRET.`);
    const [scope, listed] = [scopeFor(oidc, provider), provider.serverMetadata().scopes_supported];
    const unknown = scope.split(' ').filter((one) => listed && !listed.includes(one));
    return unknown.length > 0
      ? warn(
          subject,
          `${oidc.issuer} does not list the scope ${unknown.join(', ')}, and may refuse it. Correct oidc.scope.`,
        )
      : ok(subject, `${oidc.issuer} answers, and will be asked for "${scope}".`);
  } catch (error) {
    return fail(subject, `${reasonOf(error)}. Check oidc.issuer, the proxy and NODE_EXTRA_CA_CERTS.`);
  }
}

export async function checkIssuers(
  { oidc, trust, proxies }: Settings,
  database: Database | undefined,
): Promise<Finding[]> {
  const agent = new OutgoingAgent(proxies);
  const findings = oidc ? [await checkSignOn(oidc, agent)] : [];
  for (const issuer of new Set(trust.map((rule) => rule.issuer))) {
    findings.push(
      await readIssuerKeys(issuer, agent).then(
        ({ keys }) => ok('Trusted issuer', `${issuer} lists its keys (${keys.length}).`),
        (error: unknown) =>
          fail('Trusted issuer', `${messageOf(error)}. Check ${issuer}, and that anyone may read its keys.`),
      ),
    );
  }
  for (const slug of new Set(trust.map((rule) => rule.user))) {
    const where = { slug: { in: [slug], mode: 'insensitive' as const } };
    if ((await database?.prisma.user.count({ where })) === 0)
      findings.push(
        warn('Trusted user', `There is no user ${slug}, so its tokens are refused. Add it with "sluice people add".`),
      );
  }
  return findings;
}
