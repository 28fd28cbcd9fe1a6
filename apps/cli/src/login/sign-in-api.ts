import { type Environment, Proxies } from '@sluice/config';
import { asObject, isText, type LoginToken, tryParseJson, UsageError } from '@sluice/contracts';
import { OutgoingAgent } from '@sluice/runtime/outgoing';
import { fetch } from 'undici';
import type { SavedLogin } from './saved-login.js';

const ANSWER_WITHIN_MS = 30_000;

/** `status` is undefined if Sluice could not be reached. */
export class SignInFailure extends UsageError {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }

  get isOutage(): boolean {
    return (this.status ?? 500) >= 500;
  }
}

/** Without any `/v1` or `/console` that was copied with it. */
export function rootOf(url: string): string {
  return url.replace(/(\/v1|\/console)?\/*$/, '');
}

export async function postSignIn<Answer>(env: Environment, url: string, path: string, body: object): Promise<Answer> {
  const response = await fetch(`${url}/admin/v1/sign-in/${path}`, {
    method: 'POST',
    body: JSON.stringify(body),
    redirect: 'error',
    dispatcher: new OutgoingAgent(new Proxies(env)),
    signal: AbortSignal.timeout(ANSWER_WITHIN_MS),
  }).catch(() => Promise.reject(new SignInFailure(`Cannot reach Sluice at ${url}. Is it running?`)));
  const answer = tryParseJson(await response.text());
  if (response.ok && answer !== undefined) return answer as Answer;
  const { message } = asObject(asObject(answer).error);
  throw new SignInFailure(
    isText(message) ? message : `${url} answered ${response.status}, and does not seem to be Sluice.`,
    response.status,
  );
}

export function tokenFor(env: Environment, { url, secret }: SavedLogin, manages: boolean): Promise<LoginToken> {
  return postSignIn(env, url, 'token', { secret, manages });
}
