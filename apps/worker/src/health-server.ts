import type { Health } from '@sluice/runtime';
import { createServer, type Server } from 'node:http';

/** A worker serves no callers, but its supervisor asks how it is. */
export function healthServer(health: Health): Server {
  const answer = async (path: string | undefined): Promise<{ httpStatus: number; body: object }> => {
    if (path === '/healthz') return { httpStatus: 200, body: { status: 'ok' } };
    if (path === '/readyz') return health.readiness();
    return { httpStatus: 404, body: { error: { message: 'This is a worker. Callers use the gateway.' } } };
  };
  return createServer((request, response) => {
    void answer(request.url?.split('?')[0]).then(({ httpStatus, body }) => {
      response.writeHead(httpStatus, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    });
  });
}
