import { Environment } from '@sluice/config';
import { type LoginToken, type NewLogin, UsageError } from '@sluice/contracts';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { forgetLogin, loginPath, readLogin, type SavedLogin, saveLogin } from './saved-login.js';
import { postSignIn, rootOf, SignInFailure, tokenFor } from './sign-in-api.js';

const ASK_EVERY_MS = 1000;
const WAIT_MS = 10 * 60_000;
const NOT_LOGGED_IN = 'You are not logged in. Run "sluice login" with the address of your Sluice.';

async function approval(env: Environment, pending: SavedLogin): Promise<LoginToken> {
  for (const untilMs = Date.now() + WAIT_MS; ;) {
    try {
      return await tokenFor(env, pending, false);
    } catch (error) {
      if (!(error instanceof SignInFailure && (error.status === 409 || error.isOutage)) || Date.now() > untilMs)
        throw error;
    }
    await sleep(ASK_EVERY_MS);
  }
}

function end(env: Environment, { url, secret }: SavedLogin): Promise<unknown> {
  return postSignIn(env, url, 'logout', { secret });
}

export async function login(
  given: string | undefined,
  { manage, limit: asked }: { manage?: boolean; limit?: string },
): Promise<number> {
  const env = new Environment(process.env);
  const earlier = readLogin(env);
  const typed = given ?? env.text('SLUICE_URL') ?? earlier?.url ?? 'http://127.0.0.1:8080';
  if (!/^https?:\/\//.test(typed))
    throw new UsageError('Give the whole address of your Sluice, such as https://sluice.example.com.');
  const url = rootOf(typed);
  // Logging in again must not drop a limit unasked.
  const limit = asked === 'none' ? undefined : (asked ?? (earlier?.url === url ? earlier.limit : undefined));
  const request = { name: hostname().slice(0, 100) || 'a computer', manages: manage, limit_usd: limit };
  const { code, secret, url: page } = await postSignIn<NewLogin>(env, url, 'login', request);
  console.log(`Open ${page}\nand approve the code ${code}. Waiting…`);
  const { user, key_id: keyId } = await approval(env, { url, secret });
  saveLogin(env, { url, secret, limit });
  // It expires by itself if this fails.
  if (earlier) await end(env, earlier).catch(() => undefined);
  console.log(
    `Logged in as ${user}, with the key ${keyId} and ${limit === undefined ? 'no limit of its own' : `a limit of $${limit} a day`}. The login is kept in ${loginPath(env)}.`,
  );
  return 0;
}

export async function token({ manage = false }: { manage?: boolean }): Promise<number> {
  const env = new Environment(process.env);
  const saved = readLogin(env);
  if (!saved) throw new UsageError(NOT_LOGGED_IN);
  console.log((await tokenFor(env, saved, manage)).token);
  return 0;
}

export async function logout(): Promise<number> {
  const env = new Environment(process.env);
  const saved = readLogin(env);
  if (!saved) throw new UsageError(NOT_LOGGED_IN);
  await end(env, saved);
  forgetLogin(env);
  console.log('Logged out. Work that you have sent goes on.');
  return 0;
}
