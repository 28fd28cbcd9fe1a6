import { codeOf, messageOf } from '@sluice/contracts';

/** Postgres's classes: connection, rolled back, out of resources, shut down; then ended for idling, and read-only. */
const TRANSIENT_SQL_STATE = /^(08|40|53|57|25P03|25006)/;
const NETWORK_CODE = /^(ECONN|EPIPE|ETIMEDOUT|EHOST|ENET|ENOTFOUND|EAI_AGAIN|P100[128]|P1017)/;
/** node-postgres, and Prisma over it, give these no code. */
const CONNECTION_MESSAGE =
  /connection terminated|terminating connection|not queryable|timeout exceeded when|read timeout|database system is|reach database server|closed the connection/i;

/** True when the database is the problem, not the statement, so the same work may succeed later. */
export function isDatabaseOutage(error: unknown): boolean {
  const code = codeOf(error) ?? '';
  return TRANSIENT_SQL_STATE.test(code) || NETWORK_CODE.test(code) || CONNECTION_MESSAGE.test(messageOf(error));
}
