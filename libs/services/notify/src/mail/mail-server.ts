import { Settings } from '@sluice/config';
import { asObject } from '@sluice/contracts';
import { Readable } from 'node:stream';
import { createTransport } from 'nodemailer';
import addressparser from 'nodemailer/lib/addressparser';
import { parseConnectionUrl } from 'nodemailer/lib/shared';
import SMTPConnection from 'nodemailer/lib/smtp-connection';

const SERVER_PATIENCE_MS = 20_000;

type Mail = NonNullable<Settings['mail']>;
export type MailServer = ReturnType<typeof mailServer>;

function urlOf({ url }: Mail): string {
  const address = new URL(url);
  for (const name of ['connectionTimeout', 'greetingTimeout', 'socketTimeout'])
    address.searchParams.set(name, String(SERVER_PATIENCE_MS));
  // A password never travels in the clear, unless the URL itself says that it may.
  if (address.password && !address.searchParams.has('requireTLS')) address.searchParams.set('requireTLS', 'true');
  return address.href;
}

export function mailServer(mail: Mail): ReturnType<typeof createTransport> {
  return createTransport(urlOf(mail), { from: mail.from });
}

/** Any other refusal can be mended by an admin. Servers also refuse a sender, or to relay, only when they hear the recipient. */
export function isBadRecipient(error: unknown): boolean {
  const { command, responseCode, response } = asObject(error);
  if (command !== 'RCPT TO' || !(Number(responseCode) >= 500)) return false;
  const [, status, words = ''] = /^\d{3}[ -](5\.\d{1,3}\.\d{1,3})?(.*)/s.exec(String(response)) ?? [];
  if (status) return /^5\.1\.(1|2|3|4|6|10)$/.test(status);
  // The address is the user's own text.
  const reason = words.replace(/\S{0,320}@\S{0,320}/g, '');
  return [550, 551, 553].includes(Number(responseCode)) && !/relay|auth|sender|denied|polic|block|spam/i.test(reason);
}

/** Goes as far as a server's last chance to refuse the addresses, and hangs up where the text would begin. So nothing is sent. */
export function tryAddresses(mail: Mail, recipient: string | undefined): Promise<void> {
  const { auth, ...options } = parseConnectionUrl(urlOf(mail));
  const from = addressparser(mail.from, { flatten: true })[0]?.address ?? '';
  const connection = new SMTPConnection(options);
  return new Promise<void>((resolve, reject) => {
    const offer = (error?: Error | null): void => {
      if (error) {
        reject(error);
        return;
      }
      const text = new Readable({ read: (): void => resolve() });
      connection.send({ from, to: [recipient ?? from] }, text, (refusal) => refusal && reject(refusal));
    };
    connection.on('error', reject).on('end', () => reject(new Error('The server closed the connection')));
    connection.connect(() => (auth && connection.allowsAuth ? connection.login(auth, offer) : offer()));
  }).finally(() => connection.close());
}
