import { isLoopback, type OidcSettings } from '@sluice/config';
import { asObject, isText, messageOf } from '@sluice/contracts';
import * as oidc from 'openid-client';
import { type Dispatcher, fetch } from 'undici';

/**
 * The library escapes even `-` and `.` in a Basic secret, and Google does not undo that. So only what must be escaped is.
 * The secret goes in the body if the provider takes nothing else.
 */
function withSecret(secret: string): oidc.ClientAuth {
  return (server, client, body, headers) => {
    const ways = server.token_endpoint_auth_methods_supported;
    if (ways?.includes('client_secret_post') && !ways.includes('client_secret_basic'))
      oidc.ClientSecretPost(secret)(server, client, body, headers);
    else headers.set('authorization', `Basic ${btoa([client.client_id, secret].map(encodeURIComponent).join(':'))}`);
  };
}

export function discoverProvider(options: OidcSettings, dispatcher: Dispatcher): Promise<oidc.Configuration> {
  const { issuer, client_id: clientId, clientSecret } = options;
  const authentication = clientSecret === undefined ? oidc.None() : withSecret(clientSecret);
  return oidc.discovery(new URL(issuer), clientId, undefined, authentication, {
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- Marked only to draw the eye. It is used for loopback alone.
    execute: isLoopback(issuer) ? [oidc.allowInsecureRequests] : [],
    timeout: 10,
    [oidc.customFetch]: (address, request) => fetch(address, { ...request, dispatcher }),
  });
}

/** Entra, Google and Keycloak refuse a scope that they do not list. */
export function scopeFor({ scope }: OidcSettings, provider: oidc.Configuration): string {
  const hasGroups = provider.serverMetadata().scopes_supported?.includes('groups');
  return scope ?? `openid email profile${hasGroups ? ' groups' : ''}`;
}

/** With the provider's own code and words, which the library keeps beside its message. */
export function reasonOf(error: unknown): string {
  const { error: code, error_description: description, cause } = asObject(error);
  const within = cause instanceof Error ? messageOf(cause) : undefined;
  return [messageOf(error), code, description, within].filter(isText).join(': ').slice(0, 1000);
}
