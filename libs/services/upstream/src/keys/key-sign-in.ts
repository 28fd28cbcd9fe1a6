import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  ApiError,
  asObject,
  badRequest,
  fault,
  type KeySignInEnd,
  type KeySignInStart,
  messageOf,
  nowMs,
  OPENROUTER,
  tryParseJson,
  upstreamKeyInputSchema,
  type UpstreamView,
} from '@sluice/contracts';
import { SecretBox } from '@sluice/runtime';
import { hash, randomBytes } from 'node:crypto';
import { UpstreamClient } from '../upstream-client.js';
import { UpstreamKeys } from './upstream-keys.js';

/** As long as OpenRouter's code lasts, and as long again for signing in there. */
const FLOW_MS = 20 * 60_000;
const EXCHANGE_TIMEOUT_MS = 15_000;

interface PendingSignIn {
  verifier: string;
  department: string;
  untilMs: number;
}

/**
 * Gets a key by OpenRouter's sign-in, with PKCE. That has no `state`, but a code is good only with the verifier, which
 * stays sealed in the browser that began.
 */
@Injectable()
export class OpenRouterSignIn {
  constructor(
    private readonly upstream: UpstreamClient,
    private readonly keys: UpstreamKeys,
    private readonly box: SecretBox,
    private readonly settings: Settings,
  ) {}

  async begin(department: string, callbackUrl: string): Promise<KeySignInStart> {
    await this.keys.get(OPENROUTER);
    if (!/^(https:|http:\/\/(localhost|127\.0\.0\.1|\[::1\])[:/])/.test(callbackUrl))
      throw badRequest(
        'sign_in_needs_https',
        "OpenRouter's sign-in returns only to an HTTPS address or to localhost. Paste a key instead, or serve Sluice over HTTPS.",
      );
    const flow: PendingSignIn = {
      verifier: randomBytes(32).toString('base64url'),
      department,
      untilMs: nowMs() + FLOW_MS,
    };
    const url = new URL('/auth', this.settings.upstream.baseUrl);
    url.search = new URLSearchParams({
      callback_url: callbackUrl,
      code_challenge: hash('sha256', flow.verifier, 'base64url'),
      code_challenge_method: 'S256',
    }).toString();
    return { url: url.href, flow: this.box.seal(JSON.stringify(flow)) };
  }

  async finish({ flow: sealed, code }: KeySignInEnd): Promise<UpstreamView> {
    const flow = asObject(this.box.canOpen(sealed) && tryParseJson(this.box.open(sealed))) as Partial<PendingSignIn>;
    const { verifier, department = '', untilMs = 0 } = flow;
    if (nowMs() > untilMs)
      throw badRequest('sign_in_expired', 'The sign-in took too long, or was begun elsewhere. Begin it again.', 'flow');
    return this.keys.put(OPENROUTER, department, await this.exchange(code, verifier));
  }

  private async exchange(code: string, verifier: string | undefined): Promise<string> {
    const body = { code, code_verifier: verifier, code_challenge_method: 'S256' };
    try {
      const response = await this.upstream
        .sdkFor(OPENROUTER, 'none')
        .post('/auth/keys', {
          body,
          headers: { authorization: null },
          signal: AbortSignal.timeout(EXCHANGE_TIMEOUT_MS),
        })
        .asResponse();
      return upstreamKeyInputSchema.parse({ key: asObject(JSON.parse(await response.text())).key }).key;
    } catch (error) {
      throw new ApiError(fault(502, 'upstream_error', `OpenRouter gave no key: ${messageOf(error).slice(0, 300)}`));
    }
  }
}
