import { jest } from '@jest/globals';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { freePort } from '@sluice/database/embedded';
import Provider from 'oidc-provider';
import { Client } from '../client.js';

/** A real OpenID provider on loopback. Whoever signs in as `name` is in the groups that `name` lists, joined by `+`, unless `accounts` says otherwise. */
export async function startIdentityProvider(publicUrl?: string) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const issuer = `http://127.0.0.1:${(server.address() as { port: number }).port}`;
  const port = await freePort();
  const accounts: Record<string, object> = {};
  const secretsSent: string[] = [];
  // It warns that its in-memory store and its built-in keys are only for trying things out.
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
  const provider = new Provider(issuer, {
    clients: [
      {
        client_id: 'sluice',
        client_secret: 'client-secret',
        redirect_uris: [`${publicUrl ?? `http://127.0.0.1:${port}`}/admin/v1/sign-in/oidc/callback`],
      },
    ],
    claims: { email: ['email', 'email_verified', '_claim_names'], profile: ['name'], groups: ['groups'] },
    cookies: { keys: ['for-tests'] },
    pkce: { required: () => true },
    features: { devInteractions: { enabled: false } },
    ttl: { Interaction: 600, Session: 600, Grant: 600, AccessToken: 600, IdToken: 600 },
    findAccount: (_context, sub) => ({
      accountId: sub,
      claims: () => ({
        sub,
        email: `${sub}@example.com`,
        email_verified: !sub.includes('unverified'),
        groups: sub.split('+'),
        ...accounts[sub],
      }),
    }),
  });
  warn.mockRestore();
  const handle = provider.callback();
  server.on('request', async (request, response) => {
    const url = new URL(request.url, issuer);
    if (url.pathname === '/token') secretsSent.push(atob(request.headers.authorization.slice('Basic '.length)));
    if (!url.pathname.startsWith('/interaction/')) return handle(request, response);
    const accountId = url.searchParams.get('name');
    if (!accountId)
      return response
        .writeHead(200, { 'content-type': 'text/html' })
        .end('<form><input name="name"><button>Continue</button></form>');
    const grant = new provider.Grant({ accountId, clientId: 'sluice' });
    grant.addOIDCScope('openid email profile groups');
    return provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  });
  const config = `
oidc:
  issuer: ${issuer}
  client_id: sluice
  groups:
    admins: { role: admin }
    finance: { role: finance }
    leads: { role: manager, department: own }
    staff: { role: member, department: own }
    other-leads: { role: manager, department: other }`;
  const stop = () => {
    server.close();
    server.closeAllConnections();
  };
  return {
    issuer,
    accounts,
    secretsSent,
    stop,
    options: { config, env: { SLUICE_PORT: String(port), SLUICE_OIDC_CLIENT_SECRET: 'client-secret' } },
  };
}

/** Goes through the sign-in as a browser would. Returns where it ends, and the session's cookie if there is one. */
export async function signInAs(gatewayUrl: string, name: string, tamper = (url: URL) => url) {
  const jar = new Map<string, string>();
  let url = new URL('/admin/v1/sign-in/oidc', gatewayUrl);
  while (!url.pathname.startsWith('/console')) {
    if (url.pathname.startsWith('/interaction/')) url.searchParams.set('name', name);
    const response = await fetch(tamper(url), {
      redirect: 'manual',
      headers: { cookie: [...jar.values()].join('; ') },
    });
    for (const cookie of response.headers.getSetCookie()) jar.set(cookie.split('=')[0], cookie.split(';')[0]);
    if (!response.headers.has('location'))
      throw new Error(`${url} answered ${response.status}: ${await response.text()}`);
    url = new URL(response.headers.get('location'), url);
  }
  return { refused: url.searchParams.get('refused'), cookie: jar.get('sluice_session') };
}

/** Signs in, and returns a way to send requests with that session. A path with no slash in front is under /admin/v1. */
export async function consoleSession(gatewayUrl: string, name: string) {
  const { cookie } = await signInAs(gatewayUrl, name);
  const { csrf_token: token } = await (await fetch(`${gatewayUrl}/admin/v1/session`, { headers: { cookie } })).json();
  const client = new Client(() => gatewayUrl, '', '');
  return (method, path, body?, csrf = token) =>
    client.send(method, path.startsWith('/') ? path : `/admin/v1/${path}`, body, {
      headers: { authorization: '', cookie, 'x-csrf-token': csrf },
    });
}
