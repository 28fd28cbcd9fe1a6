import { Client } from 'undici';
import { chat } from '../../support/client.js';
import { times } from '../../support/eventually.js';

export interface Target {
  origin: string;
  path: string;
  /** Calls take these in turn, going on from where the last load left off. */
  headers: Record<string, string>[];
  turn?: number;
}

/** About 1 kB each, and not alike, so that nothing gains from compressing them. */
export const PROMPTS = times(256, () => chat(times(167, () => Math.random().toString(36).slice(2, 7)).join(' ')));

/** Calls without a pause on each connection, and counts what ends within the window. Any failure ends the run. */
export async function load(
  target: Target,
  {
    connections = 128,
    seconds = 5,
    rampSeconds = 0.5,
    spreadMs = 100,
    stream = false,
    nextBody = undefined as () => Buffer,
  } = {},
) {
  const { origin, path, headers, turn = 0 } = target;
  const bodies = PROMPTS.map((prompt) => Buffer.from(JSON.stringify({ ...prompt, stream: stream || undefined })));
  const allHeaders = headers.map((own) => ({ 'content-type': 'application/json', ...own }));
  const [fromMs, toMs] = [rampSeconds, rampSeconds + seconds].map((offset) => performance.now() + 1000 * offset);
  const timesMs: number[] = [];
  let calls = 0;

  /** Resolves with the time of the answer's end, or of a stream's first token. */
  const call = (client: Client) =>
    new Promise<number>((resolve, reject) => {
      calls++;
      let [status, text, firstTokenMs] = [0, '', undefined];
      client.dispatch(
        {
          path,
          method: 'POST',
          headers: allHeaders[(turn + calls) % headers.length],
          body: nextBody?.() ?? bodies[calls % bodies.length],
        },
        {
          onRequestStart: () => undefined,
          onResponseStart: (_controller, statusCode) => void (status = statusCode),
          onResponseData(_controller, piece) {
            text += piece;
            if (stream && !firstTokenMs && text.includes('"content"')) firstTokenMs = performance.now();
          },
          onResponseEnd: () =>
            status === 200 && text.includes('"usage"')
              ? resolve(firstTokenMs ?? performance.now())
              : reject(new Error(`${origin} answered ${status}: ${text}`)),
          onResponseError: (_controller, error) => reject(error),
        },
      );
    });

  await Promise.all(
    times(connections, async (index) => {
      const client = new Client(origin);
      // Spread out, so that slow calls do not all end in the same instant.
      await new Promise((resolve) => setTimeout(resolve, (spreadMs * index) / connections));
      for (let startMs = performance.now(); startMs < toMs; startMs = performance.now()) {
        const endMs = await call(client);
        if (endMs >= fromMs && endMs < toMs) timesMs.push(endMs - startMs);
      }
      await client.close();
    }),
  );
  target.turn = turn + calls;
  return { perSecond: timesMs.length / seconds, timesMs, calls };
}
