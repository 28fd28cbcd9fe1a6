import { formatUsd, type Nanos } from '@sluice/contracts';
import { type Database, type Statement, statement } from '@sluice/database';
import { firstMergedDaySql } from './balances/running-totals.js';
import { EACH_ACCOUNT } from './each-account.js';

const MAX_LISTED = 100;

export interface Verification {
  entries: number;
  spentNanos: Nanos;
  holds: number;
  heldNanos: Nanos;
  /** One sentence each: the first hundred about each of the usage reports, the balances and the attempts. */
  disagreements: string[];
}

interface Difference {
  subject: string;
  spent: Nanos;
  held: Nanos;
  ledger: Nanos;
  holds: Nanos;
}

const MOVEMENTS = `
  SELECT job_id, attempt, day, department, user_slug, key_id, group_id, NULL AS tag_subjects, amount_nanos AS ledger, 0 AS holds FROM ledger
  UNION ALL
  SELECT job_id, number, day, department, user_slug, key_id, group_id, tag_subjects, 0, hold_nanos FROM open_attempts`;

/** Compares what a table says was spent and held with what the ledger and the holds add up to. */
function differences(stated: string, recomputed: string): Statement<Difference> {
  const text = `SELECT subject, sum(spent)::bigint AS spent, sum(held)::bigint AS held,
      sum(ledger)::bigint AS ledger, sum(holds)::bigint AS holds
    FROM (
      SELECT subject, spent, held, 0 AS ledger, 0 AS holds FROM (${stated}) stated
      UNION ALL
      SELECT subject, 0, 0, ledger, holds FROM (${recomputed}) recomputed
    ) sides
    GROUP BY subject
    HAVING sum(spent) <> sum(ledger) OR sum(held) <> sum(holds) OR sum(spent) < 0
    ORDER BY subject LIMIT ${MAX_LISTED}`;
  return statement('', text);
}

/** In no time zone is it later than tomorrow in UTC, so no days are merged that this keeps apart. */
const FIRST_DAY = firstMergedDaySql('day', 'coalesce($today::date, current_date + 1)');
const BALANCE_NAME = `format('The balance of %s %s from %s', scope, subject, coalesce(nullif(${FIRST_DAY}, '-infinity')::text, 'its first day'))`;

const REPORTS = differences(
  `SELECT format('The usage report of %s', day) AS subject, cost_nanos AS spent, 0 AS held FROM usage_days WHERE tag = ''`,
  `SELECT format('The usage report of %s', day) AS subject, amount_nanos AS ledger, 0 AS holds FROM ledger`,
);

const BALANCES = differences(
  // The ledger can never be erased, so it has no tags. Only what they hold can be checked.
  `SELECT ${BALANCE_NAME} AS subject, CASE scope WHEN 'tag' THEN 0 ELSE spent_nanos END AS spent, held_nanos AS held FROM balances`,
  `SELECT ${BALANCE_NAME} AS subject, ledger, holds FROM (${MOVEMENTS}) movement ${EACH_ACCOUNT}`,
);

const ATTEMPTS = differences(
  `SELECT format('Attempt %s of %s', number, job_id) AS subject, cost_nanos AS spent,
       CASE WHEN charge IN ('held', 'away') THEN hold_nanos ELSE 0 END AS held FROM all_attempts`,
  `SELECT format('Attempt %s of %s', attempt, job_id) AS subject, ledger, holds FROM (${MOVEMENTS}) movement
     -- The ledger outlives the jobs.
     WHERE holds > 0 OR EXISTS (SELECT FROM jobs WHERE id = job_id)`,
);

type Totals = Omit<Verification, 'disagreements'>;

const TOTALS = statement<Totals>(
  '',
  `SELECT * FROM (SELECT count(*)::int AS entries, coalesce(sum(amount_nanos), 0)::bigint AS "spentNanos" FROM ledger) l,
    (SELECT count(*)::int AS holds, coalesce(sum(hold_nanos), 0)::bigint AS "heldNanos" FROM open_attempts) h`,
);

/** Recomputes every balance and every attempt's cost. Each check is one statement, so traffic cannot disturb it. */
export function verifyLedger(database: Database, today?: string): Promise<Verification> {
  return database.withoutTimeout(async (connection) => {
    const found = [
      await connection.rows(REPORTS),
      await connection.rows(BALANCES, { today }),
      await connection.rows(ATTEMPTS),
    ];
    const disagreements = found
      .flat()
      .map(
        ({ subject, spent, held, ledger, holds }) =>
          `${subject} says $${formatUsd(spent)} spent and $${formatUsd(held)} held, ` +
          `but the ledger has $${formatUsd(ledger)} and the holds $${formatUsd(holds)}.`,
      );
    const [totals] = (await connection.rows(TOTALS)) as [Totals];
    return { ...totals, disagreements };
  });
}
