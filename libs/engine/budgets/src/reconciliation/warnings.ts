import { Injectable } from '@nestjs/common';
import { formatUsd, LOW_KEY_SHARE, type Nanos, NOTABLE_DIFFERENCE_USD, parseUsd } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { Outbox, type WebhookEvent } from '@sluice/notify/webhooks';

/** Only a bill that is higher than the ledger: a lower one is most often a figure that trails. */
const MARK_DIFFERENCES = statement<{ upstream: string; day: string; differenceNanos: Nanos }>(
  'mark_differences_warned',
  `UPDATE reconciliations SET warned = true WHERE NOT warned AND difference_nanos >= $notableNanos
   RETURNING upstream, day, difference_nanos AS "differenceNanos"`,
);

const MARK_LOW_KEYS = statement<{ department: string | null; hint: string; limitNanos: Nanos; leftNanos: Nanos }>(
  'mark_low_keys_warned',
  `UPDATE key_readings SET warned = true WHERE day = $today AND NOT warned AND left_nanos < limit_nanos * ${LOW_KEY_SHARE}
   RETURNING department, hint, limit_nanos AS "limitNanos", left_nanos AS "leftNanos"`,
);

/** Tells the admins' webhooks of a difference or a key that is running low, once for each day. */
@Injectable()
export class Warnings {
  constructor(
    private readonly database: Database,
    private readonly outbox: Outbox,
  ) {}

  send(today: string): Promise<void> {
    return this.database.transaction(async (transaction) => {
      const [days, keys] = await Promise.all([
        transaction.query(MARK_DIFFERENCES, { notableNanos: parseUsd(NOTABLE_DIFFERENCE_USD) }),
        transaction.query(MARK_LOW_KEYS, { today }),
      ]);
      const ofDays = days.map(({ upstream, day, differenceNanos }): WebhookEvent => {
        const data = { id: `${upstream}/${day}`, upstream, day, difference_usd: formatUsd(differenceNanos) };
        const summary = `On ${day}, OpenRouter has billed $${data.difference_usd} that is not in Sluice's ledger.`;
        return { type: 'upstream.bill_differs', data, users: [], summary };
      });
      const ofKeys = keys.map(({ department, hint, limitNanos, leftNanos }): WebhookEvent => {
        const data = { id: hint, department, limit_usd: formatUsd(limitNanos), remaining_usd: formatUsd(leftNanos) };
        const summary = `The OpenRouter key that ends in ${hint} has $${data.remaining_usd} of its limit of $${data.limit_usd} left.`;
        return { type: 'upstream.key_running_low', data, users: [], summary };
      });
      this.outbox.add(transaction, [...ofDays, ...ofKeys]);
    });
  }
}
