import { Injectable } from '@nestjs/common';
import { ApiError, fault } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';

const MAX_TRIES = 10;
const WINDOW_MINUTES = 5;

const COUNT_TRY = statement<{ count: number; waitSeconds: number }>(
  'count_sign_in_try',
  `INSERT INTO sign_in_tries AS t (address, count, resets_at) VALUES ($1, 1, now() + interval '${WINDOW_MINUTES} min')
   ON CONFLICT (address) DO UPDATE SET count = t.count + 1
   RETURNING count, ceil(extract(epoch FROM resets_at - now()))::int AS "waitSeconds"`,
);

/** Limits failed sign-ins from one address, across all gateways. */
@Injectable()
export class SignInThrottle {
  constructor(private readonly database: Database) {}

  /** A try is counted before it is made, so many at once gain nothing. One that succeeds is taken back. */
  async attempt<Result>(address: string, signIn: () => Promise<Result>): Promise<Result> {
    const { signInTries } = this.database.prisma;
    await signInTries.deleteMany({ where: { resetsAt: { lt: new Date() } } });
    const [tries] = await this.database.query(COUNT_TRY, [address]);
    if (tries && tries.count > MAX_TRIES) {
      const message = `Too many failed sign-ins. Try again in ${WINDOW_MINUTES} minutes.`;
      throw new ApiError(fault(429, 'too_many_sign_ins', message), { 'retry-after': String(tries.waitSeconds) });
    }
    const result = await signIn();
    await signInTries.updateMany({ where: { address }, data: { count: { decrement: 1 } } });
    return result;
  }
}
