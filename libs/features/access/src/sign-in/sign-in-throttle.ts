import { Injectable } from '@nestjs/common';
import { ApiError, fault, now } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';

const MAX_TRIES = 10;
/** From all addresses together. It is higher, so that one guesser cannot lock a person out. */
const MAX_TRIES_FOR_USER = 50;
const WINDOW_MINUTES = 5;
const PAUSE_SECONDS = 1;

interface Failures {
  count: number;
  waitSeconds: number;
}

const FAILURES_SQL = 'count, ceil(extract(epoch FROM resets_at - now()))::int AS "waitSeconds"';

const READ_FAILURES = statement<Failures>(
  'read_sign_in_failures',
  `SELECT ${FAILURES_SQL} FROM sign_in_tries WHERE address = $address AND resets_at > now()`,
);

const COUNT_FAILURE = statement<Failures>(
  'count_sign_in_failure',
  `INSERT INTO sign_in_tries AS t (address, count, resets_at) VALUES ($address, 1, now() + interval '${WINDOW_MINUTES} min')
   ON CONFLICT (address) DO UPDATE SET count = t.count + 1 RETURNING ${FAILURES_SQL}`,
);

/** A try during the pause is not counted, and so does not lengthen it. */
const COUNT_WRONG_KEY = statement<object>(
  'count_wrong_admin_key',
  `INSERT INTO sign_in_tries AS t (address, count, resets_at) VALUES ($address, 1, now() + interval '${WINDOW_MINUTES} min')
   ON CONFLICT (address) DO UPDATE SET count = CASE WHEN t.resets_at < now() THEN 1 ELSE t.count + 1 END, resets_at = excluded.resets_at,
     paused_until = CASE WHEN t.resets_at >= now() AND t.count + 1 >= ${MAX_TRIES} THEN now() + interval '${PAUSE_SECONDS} s' END
   WHERE coalesce(t.paused_until <= now(), true) RETURNING count`,
);

const FIND_PAUSE = statement<object>(
  'find_admin_key_pause',
  'SELECT paused_until FROM sign_in_tries WHERE address = $address AND paused_until > now()',
);

function assertBelow(limit: number, [failures]: Failures[]): void {
  if (!failures || failures.count < limit) return;
  const message = `Too many failed sign-ins. Try again in ${WINDOW_MINUTES} minutes.`;
  throw new ApiError(fault(429, 'too_many_sign_ins', message), { 'retry-after': String(failures.waitSeconds) });
}

/** Limits failed sign-ins and wrong admin keys from one address, across all gateways. */
@Injectable()
export class SignInThrottle {
  constructor(private readonly database: Database) {}

  /**
   * Only failures count. Many guesses at once all pass the first look, so there is a second when each is decided: past
   * the limit, a right one and a wrong one get the same refusal.
   */
  async attempt<Result>(address: string, signIn: () => Promise<Result>, maxTries = MAX_TRIES): Promise<Result> {
    const { database } = this;
    assertBelow(maxTries, await database.query(READ_FAILURES, { address }));
    const result = await signIn().catch(async (error: unknown) => {
      // A busy gateway, or a database that is away, has judged nothing.
      if (!(error instanceof ApiError) || error.fault.status >= 500) throw error;
      await database.prisma.signInTries.deleteMany({ where: { resetsAt: { lt: now() } } });
      assertBelow(maxTries + 1, await database.query(COUNT_FAILURE, { address }));
      throw error;
    });
    assertBelow(maxTries, await database.query(READ_FAILURES, { address }));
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
    const rows = await this.database.query(isRight ? FIND_PAUSE : COUNT_WRONG_KEY, { address: `admin key/${address}` });
    const isPaused = isRight ? rows.length > 0 : rows.length === 0;
    if (!isPaused) return;
    const message = 'Too many wrong admin keys have come from your address. Try again in a second.';
    throw new ApiError(fault(429, 'too_many_wrong_keys', message), { 'retry-after': String(PAUSE_SECONDS) });
  }
}
