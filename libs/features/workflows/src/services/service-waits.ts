import { quote, SERVICE_LIMITS, type Waiting } from '@sluice/contracts';
import { type Queryable, statement } from '@sluice/database';
import { waiting } from '@sluice/jobs';

const READ = statement<{
  runId: string;
  service: string;
  failures: number;
  status: number | null;
  nextAt: Date | null;
}>(
  'read_service_waits',
  `SELECT run.id AS "runId", call.* FROM unnest($runIds::text[]) AS run(id) CROSS JOIN LATERAL (
     SELECT split_part(owner, '/', 1) AS service, failures, last_status AS status, CASE WHEN tries = 0 THEN next_at END AS "nextAt"
     FROM service_calls WHERE run_id = run.id AND next_at IS NOT NULL ORDER BY failures DESC LIMIT 1
   ) call`,
);

/** Why each of these runs waits for a service, if it does. It tells of the request that has failed most. */
export async function serviceWaitsOf(source: Queryable, runIds: string[]): Promise<Map<string, Waiting>> {
  const rows = runIds.length === 0 ? [] : await source.query(READ, { runIds });
  return new Map(
    rows.map(({ runId, service, failures, status, nextAt }) => {
      if (failures === 0)
        return [runId, waiting('running', `It is waiting for the service ${quote(service)} to answer.`)];
      const how = status === null ? 'gave no answer' : `answered with the status ${status}`;
      const message = `The service ${quote(service)} ${how}, in try ${failures} of ${SERVICE_LIMITS.tries}. It is tried again.`;
      return [runId, waiting('retry', message, nextAt)];
    }),
  );
}
