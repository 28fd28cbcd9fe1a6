import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';

/** Reads an answer's status, and then no more. */
export async function stalledGet(origin: string, path: string, key: string) {
  const sent = request(origin + path, { agent: false, headers: { authorization: `Bearer ${key}` } });
  sent.on('error', () => undefined).end();
  const [answer] = (await once(sent, 'response')) as [IncomingMessage];
  answer.on('error', () => undefined);
  return { status: answer.statusCode, close: () => sent.destroy() };
}
