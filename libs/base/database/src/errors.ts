import { asObject, codeOf, type JsonObject, messageOf } from '@sluice/contracts';

/** Postgres's classes: connection, rolled back, out of resources, shut down, I/O; then ended for idling, and a lock's time-out. */
const TRANSIENT_SQL_STATE = /^(08|40|53|57|58|25P03|55P03)/;
const READ_ONLY = '25006';
const NETWORK_CODE = /^(ECONN|EPIPE|ETIMEDOUT|EHOST|ENET|ENOTFOUND|EAI_AGAIN|P100[128]|P1017)/;
/** node-postgres, and Prisma over it, give these no code. */
const CONNECTION_MESSAGE =
  /connection terminated|terminating connection|not queryable|timeout exceeded when|timeout expired|read timeout|database system is|reach database server|closed the connection|unable to start a transaction/i;

/** What Prisma's adapter makes of a socket's error. At a transaction's start or end, Prisma adds no code of its own. */
const ADAPTER_NETWORK_KIND = /^(DatabaseNotReachable|ConnectionClosed|SocketTimeout)$/;

/** Prisma wraps the driver's error once or twice. */
function adapterCauseOf(error: unknown): JsonObject {
  const { meta, cause } = Object(error) as { meta?: { driverAdapterError?: { cause?: unknown } }; cause?: unknown };
  return asObject(meta?.driverAdapterError?.cause ?? cause);
}

function sqlStateOf(error: unknown): string {
  const { originalCode } = adapterCauseOf(error);
  return typeof originalCode === 'string' ? originalCode : (codeOf(error) ?? '');
}

/** The server has become a replica, or a migration has changed a table under a prepared statement. */
export function isStaleConnection(error: unknown): boolean {
  return sqlStateOf(error) === READ_ONLY || (error as { routine?: string } | null)?.routine === 'RevalidateCachedQuery';
}

/** True when the database is the problem, not the statement, so the same work may succeed later. */
export function isDatabaseOutage(error: unknown): boolean {
  return (
    TRANSIENT_SQL_STATE.test(sqlStateOf(error)) ||
    isStaleConnection(error) ||
    NETWORK_CODE.test(codeOf(error) ?? '') ||
    ADAPTER_NETWORK_KIND.test(String(adapterCauseOf(error).kind)) ||
    CONNECTION_MESSAGE.test(messageOf(error))
  );
}
