import { ApiError, fault } from '@sluice/contracts';
import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

/** One of OWASP's settings for scrypt: 32 MB for each hash. They are stored with it, so they can be raised. */
const COST = { N: 2 ** 15, r: 8, p: 3 };
const HASH_BYTES = 32;
const MAX_WAITING = 50;

let waiting = 0;
let last: Promise<unknown> = Promise.resolve();

/** One at a time, since calls need the same few threads for their look-ups of names. */
async function derive(password: string, salt: Buffer, cost: typeof COST): Promise<Buffer> {
  if (waiting >= MAX_WAITING)
    throw new ApiError(fault(503, 'gateway_busy', 'Too many people are signing in. Try again shortly.'));
  waiting++;
  const derived = last.then(
    () =>
      new Promise<Buffer>((resolve, reject) =>
        scrypt(
          password.normalize('NFKC'),
          salt,
          HASH_BYTES,
          { ...cost, maxmem: 256 * cost.N * cost.r },
          (error, hash) => (error ? reject(error) : resolve(hash)),
        ),
      ),
  );
  last = derived.catch(() => undefined).then(() => waiting--);
  return derived;
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const hash = await derive(password, salt, COST);
  return ['scrypt', COST.N, COST.r, COST.p, salt.toString('base64'), hash.toString('base64')].join('$');
}

/** Takes as long without a stored hash, so that its time does not tell who has an account. */
export async function isPassword(password: string, stored: string | null | undefined): Promise<boolean> {
  const [, N, r, p, salt = '', hash = ''] = (stored ?? '').split('$');
  const cost = stored ? { N: Number(N), r: Number(r), p: Number(p) } : COST;
  const derived = await derive(password, Buffer.from(salt, 'base64'), cost);
  return Boolean(stored) && timingSafeEqual(derived, Buffer.from(hash, 'base64'));
}
