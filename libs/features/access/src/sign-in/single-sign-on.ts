import { Injectable } from '@nestjs/common';
import { type OidcSettings, Settings } from '@sluice/config';
import { ApiError, asObject, fault, type JsonObject, nowMs } from '@sluice/contracts';
import { OutgoingAgent } from '@sluice/runtime/outgoing';
import { SecretBox } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import * as oidc from 'openid-client';
import type { Actor } from '../actor.js';
import { Admission } from './admission.js';
import { discoverProvider, reasonOf, scopeFor } from './identity-provider.js';

/** OAuth's codes for which the sign-in page has a sentence. */
const EXPLAINED = ['invalid_scope', 'invalid_client', 'access_denied'];

export const FLOW_SECONDS = 600;

/** What the browser carries, sealed, to the provider and back. */
interface PendingSignIn {
  pkceCodeVerifier: string;
  expectedState: string;
  expectedNonce: string;
  untilMs: number;
}

function refusal(code: string, message: string): ApiError {
  return new ApiError(fault(403, code, message));
}

/** OpenID Connect's code flow, with PKCE. */
@Injectable()
export class SingleSignOn {
  private readonly agent: OutgoingAgent;
  private discovered: oidc.Configuration | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly box: SecretBox,
    private readonly admission: Admission,
    private readonly log: Log,
  ) {
    this.agent = new OutgoingAgent(settings.proxies);
  }

  async begin(redirectUrl: string): Promise<{ url: string; flow: string }> {
    const flow: PendingSignIn = {
      pkceCodeVerifier: oidc.randomPKCECodeVerifier(),
      expectedState: oidc.randomState(),
      expectedNonce: oidc.randomNonce(),
      untilMs: nowMs() + FLOW_SECONDS * 1000,
    };
    const provider = await this.guarded(() => this.provider());
    const url = oidc.buildAuthorizationUrl(provider, {
      redirect_uri: redirectUrl,
      scope: scopeFor(this.options(), provider),
      state: flow.expectedState,
      nonce: flow.expectedNonce,
      code_challenge: await oidc.calculatePKCECodeChallenge(flow.pkceCodeVerifier),
      code_challenge_method: 'S256',
    });
    return { url: url.href, flow: this.box.seal(JSON.stringify(flow)) };
  }

  async finish(callbackUrl: URL, sealedFlow: string | undefined, address: string): Promise<Actor> {
    const { user_claim: userClaim, groups_claim: groupsClaims } = this.options();
    const claims = await this.guarded(async (): Promise<JsonObject> => {
      const { untilMs, ...checks } = JSON.parse(this.box.open(sealedFlow ?? '')) as PendingSignIn;
      if (nowMs() > untilMs) throw new Error('The sign-in took too long');
      const provider = await this.provider();
      const tokens = await oidc.authorizationCodeGrant(provider, callbackUrl, checks);
      const inToken = tokens.claims();
      const isWhole = !inToken || [userClaim, ...groupsClaims].every((name) => name in inToken);
      if (isWhole || !provider.serverMetadata().userinfo_endpoint) return { ...inToken };
      // Many providers keep these claims out of the token.
      return { ...(await oidc.fetchUserInfo(provider, tokens.access_token, inToken.sub)), ...inToken };
    });
    return this.admission.admit(claims, this.options(), address);
  }

  private options(): OidcSettings {
    if (!this.settings.oidc) throw refusal('oidc_not_configured', 'Single sign-on is not set up.');
    return this.settings.oidc;
  }

  private async provider(): Promise<oidc.Configuration> {
    return (this.discovered ??= await discoverProvider(this.options(), this.agent));
  }

  private async guarded<Result>(step: () => Promise<Result>): Promise<Result> {
    this.options();
    try {
      return await step();
    } catch (error) {
      this.log.warn('A single sign-on failed', { error: reasonOf(error) });
      const { error: code, status } = asObject(error);
      const known = EXPLAINED.find((one) => one === (status === 401 ? 'invalid_client' : code));
      throw refusal(known ?? 'sign_in_failed', "Single sign-on failed. The gateway's log has the cause.");
    }
  }
}
