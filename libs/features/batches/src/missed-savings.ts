import { Injectable } from '@nestjs/common';
import { formatUsd, type MissedSavingsView, type Nanos, type Reach, type SavingsQuery } from '@sluice/contracts';
import { Database } from '@sluice/database';

/** What the economy lane would have taken off batches, going by the estimate that was made of each. */
@Injectable()
export class MissedSavings {
  constructor(private readonly database: Database) {}

  async between({ from, to }: SavingsQuery, { user, departments }: Reach): Promise<MissedSavingsView> {
    const [row] = await this.database.report<{ nanos: Nanos }>(
      `SELECT coalesce(sum(spent_nanos * savable_share), 0)::bigint AS nanos
       FROM batches JOIN groups USING (id) JOIN balances ON scope = 'batch' AND subject = id
       WHERE savable_share > 0 AND day BETWEEN $1::date AND $2::date
         AND coalesce(user_slug = $3, department = ANY($4::text[]), true)`,
      [from, to, user ?? null, departments ?? null],
    );
    return { object: 'missed_savings', could_have_saved_usd: formatUsd(row?.nanos ?? 0n) };
  }
}
