import { Settings } from '@sluice/config';
import { createTransport } from 'nodemailer';

const SERVER_PATIENCE_MS = 20_000;

export type MailServer = ReturnType<typeof mailServer>;

export function mailServer({ url, from }: NonNullable<Settings['mail']>): ReturnType<typeof createTransport> {
  const address = new URL(url);
  for (const name of ['connectionTimeout', 'greetingTimeout', 'socketTimeout'])
    address.searchParams.set(name, String(SERVER_PATIENCE_MS));
  // A password never travels in the clear, unless the URL itself says that it may.
  if (address.password && !address.searchParams.has('requireTLS')) address.searchParams.set('requireTLS', 'true');
  return createTransport(address.href, { from });
}
