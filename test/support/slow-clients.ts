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

/** Sends the start of a batch file's form, and the rest on `finish`. */
export function stalledUpload(origin: string, key: string, start: string, rest: string) {
  const head = '--b\r\ncontent-disposition: form-data; name="file"; filename="a.jsonl"\r\n\r\n';
  const tail = `${rest}\r\n--b\r\ncontent-disposition: form-data; name="purpose"\r\n\r\nbatch\r\n--b--\r\n`;
  const headers = {
    authorization: `Bearer ${key}`,
    'content-type': 'multipart/form-data; boundary=b',
    'content-length': Buffer.byteLength(head + start + tail),
  };
  const sent = request(`${origin}/v1/files`, { method: 'POST', agent: false, headers });
  const status = new Promise((resolve) =>
    sent.on('response', (answer) => resolve(answer.resume().statusCode)).on('error', resolve),
  );
  sent.write(head + start);
  return {
    status,
    /** Once the start has left. */
    drop: () => new Promise((resolve) => sent.write('\n', resolve)).then(() => sent.destroy()),
    finish() {
      sent.end(tail);
      return status;
    },
  };
}
