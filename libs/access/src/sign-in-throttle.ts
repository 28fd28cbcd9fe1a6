import { Injectable } from '@nestjs/common';
import { ApiError, fault, now } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';

const MAX_TRIES = 10;
/** From all addresses together. It is higher, so that one guesser cannot lock a person out. */
const MAX_TRIES_FOR_USER = 50;
const WINDOW_MINUTES = 5;
const PAUSE_SECONDS = 1;

const COUNT_TRY = statement<{ count: number; waitSeconds: number }>(
  'count_sign_in_try',
  `INSERT INTO sign_in_tries AS t (address, count, resets_at) VALUES ($1, 1, now() + interval '${WINDOW_MINUTES} min')
   ON CONFLICT (address) DO UPDATE SET count = t.count + 1
   RETURNING count, ceil(extract(epoch FROM resets_at - now()))::int AS "waitSeconds"`,
);

/** A try during the pause is not counted, and so does not lengthen it. */
const COUNT_WRONG_KEY = statement<object>(
  'count_wrong_admin_key',
  `INSERT INTO sign_in_tries AS t (address, count, resets_at) VALUES ($1, 1, now() + interval '${WINDOW_MINUTES} min')
   ON CONFLICT (address) DO UPDATE SET count = CASE WHEN t.resets_at < now() THEN 1 ELSE t.count + 1 END, resets_at = excluded.resets_at,
     paused_until = CASE WHEN t.resets_at >= now() AND t.count + 1 >= ${MAX_TRIES} THEN now() + interval '${PAUSE_SECONDS} s' END
   WHERE coalesce(t.paused_until <= now(), true) RETURNING count`,
);

const FIND_PAUSE = statement<object>(
  'find_admin_key_pause',
  'SELECT paused_until FROM sign_in_tries WHERE address = $1 AND paused_until > now()',
);

/** Limits failed sign-ins and wrong admin keys from one address, across all gateways. */
@Injectable()
export class SignInThrottle {
  constructor(private readonly database: Database) {}

  /** A try is counted before it is made, so many at once gain nothing. One that succeeds is taken back. */
  async attempt<Result>(address: string, signIn: () => Promise<Result>, maxTries = MAX_TRIES): Promise<Result> {
    const { signInTries } = this.database.prisma;
    await signInTries.deleteMany({ where: { resetsAt: { lt: now() } } });
    const [tries] = await this.database.query(COUNT_TRY, [address]);
    if (tries && tries.count > maxTries) {
      const message = `Too many failed sign-ins. Try again in ${WINDOW_MINUTES} minutes.`;
      throw new ApiError(fault(429, 'too_many_sign_ins', message), { 'retry-after': String(tries.waitSeconds) });
    }
    const result = await signIn();
    await signInTries.updateMany({ where: { address }, data: { count: { decrement: 1 } } });
    return result;
  }

  attemptAs<Result>(user: string, address: string, signIn: () => Promise<Result>): Promise<Result> {
    return this.attempt(address, () => this.attempt(`user/${user.toLowerCase()}`, signIn, MAX_TRIES_FOR_USER));
  }

  /**
   * After many wrong keys, each further one is followed by a pause. A right key is refused in it too, or the refusal would
   * give a guess away. It is short, since the admin's own programs may share the guesser's address.
   */
  async noteAdminKey(address: string, isRight: boolean): Promise<void> {
    const rows = await this.database.query(isRight ? FIND_PAUSE : COUNT_WRONG_KEY, [`admin key/${address}`]);
    const isPaused = isRight ? rows.length > 0 : rows.length === 0;
    if (!isPaused) return;
    const message = 'Too many wrong admin keys have come from your address. Try again in a second.';
    throw new ApiError(fault(429, 'too_many_wrong_keys', message), { 'retry-after': String(PAUSE_SECONDS) });
  }
}
