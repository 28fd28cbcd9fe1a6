import { Injectable } from '@nestjs/common';
import { BudgetDefaults } from '@sluice/budgets';
import { type OidcSettings, Settings } from '@sluice/config';
import { ApiError, fault, type JsonObject, messageOf, nowMs, slugSchema, toLabel } from '@sluice/contracts';
import { Directory } from '@sluice/identity';
import { OutgoingAgent } from '@sluice/runtime/outgoing';
import { SecretBox } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import * as oidc from 'openid-client';
import { fetch } from 'undici';
import { type Actor, grantFor } from '../actor.js';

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
    private readonly directory: Directory,
    private readonly defaults: BudgetDefaults,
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
    const url = oidc.buildAuthorizationUrl(await this.guarded(() => this.provider()), {
      redirect_uri: redirectUrl,
      scope: this.options().scope,
      state: flow.expectedState,
      nonce: flow.expectedNonce,
      code_challenge: await oidc.calculatePKCECodeChallenge(flow.pkceCodeVerifier),
      code_challenge_method: 'S256',
    });
    return { url: url.href, flow: this.box.seal(JSON.stringify(flow)) };
  }

  async finish(callbackUrl: URL, sealedFlow: string | undefined): Promise<Actor> {
    const { user_claim: userClaim, groups_claim: groupsClaim } = this.options();
    const claims = await this.guarded(async (): Promise<JsonObject> => {
      const { untilMs, ...checks } = JSON.parse(this.box.open(sealedFlow ?? '')) as PendingSignIn;
      if (nowMs() > untilMs) throw new Error('The sign-in took too long');
      const provider = await this.provider();
      const tokens = await oidc.authorizationCodeGrant(provider, callbackUrl, checks);
      const inToken = tokens.claims();
      if (!inToken || (userClaim in inToken && groupsClaim in inToken)) return { ...inToken };
      // Many providers keep these claims out of the token.
      return { ...(await oidc.fetchUserInfo(provider, tokens.access_token, inToken.sub)), ...inToken };
    });
    return this.actorOf(claims);
  }

  private async actorOf(claims: JsonObject): Promise<Actor> {
    const { user_claim: userClaim, groups_claim: groupsClaim, groups } = this.options();
    const claimed = slugSchema.safeParse(claims[userClaim]).data;
    if (claimed === undefined || (userClaim === 'email' && String(claims.email_verified) === 'false')) {
      throw refusal('no_identity', `The provider gave no verified, usable "${userClaim}".`);
    }
    const user = await this.directory.idOf(claimed);
    const grant = grantFor([claims[groupsClaim]].flat(), groups);
    if (!grant) throw refusal('no_role', 'None of your groups has a role in Sluice.');
    await this.directory.noteSignIn(user, grant.role);
    const known = await this.directory.findUser(user);
    if (known?.disabled) throw refusal('user_disabled', 'Your user is disabled.');
    if (grant.home !== undefined && !(known && grant.departments.includes(known.department))) {
      await this.directory.putDepartment(grant.home, { archived: false });
      await this.directory.putUser(
        user,
        { department: grant.home, name: known?.name ?? toLabel(claims.name) },
        'admin',
      );
      if (!known) await this.directory.noteSignIn(user, grant.role);
      await this.defaults.applyTo(user);
    }
    return { name: user, role: grant.role, user, departments: grant.departments, csrfToken: null };
  }

  private options(): OidcSettings {
    if (!this.settings.oidc) throw refusal('oidc_not_configured', 'Single sign-on is not set up.');
    return this.settings.oidc;
  }

  private async provider(): Promise<oidc.Configuration> {
    const { issuer, client_id: clientId, clientSecret } = this.options();
    const url = new URL(issuer);
    const authentication = clientSecret === undefined ? oidc.None() : oidc.ClientSecretBasic(clientSecret);
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- Marked only to draw the eye. It is used for loopback alone.
    const execute = /^(127\.0\.0\.1|localhost|\[::1\])$/.test(url.hostname) ? [oidc.allowInsecureRequests] : [];
    return (this.discovered ??= await oidc.discovery(url, clientId, undefined, authentication, {
      execute,
      timeout: 10,
      [oidc.customFetch]: (address, request) => fetch(address, { ...request, dispatcher: this.agent }),
    }));
  }

  private async guarded<Result>(step: () => Promise<Result>): Promise<Result> {
    this.options();
    try {
      return await step();
    } catch (error) {
      this.log.warn('A single sign-on failed', { error: messageOf(error) });
      throw refusal('sign_in_failed', "Single sign-on failed. The gateway's log has the cause.");
    }
  }
}
