import { simpleParser } from 'mailparser';
import { once } from 'node:events';
import { SMTPServer } from 'smtp-server';
import { eventually } from '../eventually.js';

/** A real SMTP server on loopback, which keeps what it is sent. `refusal` is the code with which it turns recipients away. */
export async function startMailServer() {
  const state = { mails: [], refusal: undefined as number };
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onRcptTo: (_address, _session, done) =>
      done(state.refusal && Object.assign(new Error('Not now'), { responseCode: state.refusal })),
    onData: (stream, { envelope }, done) =>
      simpleParser(stream).then(({ subject, text, html }) => {
        state.mails.push({ to: envelope.rcptTo.map(({ address }) => address).join(), subject, text, html });
        done();
      }, done),
  });
  server.on('error', () => undefined);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(state, {
    env: {
      SLUICE_SMTP_URL: `smtp://127.0.0.1:${server.server.address().port}`,
      SLUICE_MAIL_FROM: 'Sluice <sluice@example.com>',
    },
    mailTo: (address: string, subject = /./) =>
      eventually(() => {
        const mail = state.mails.findLast((one) => one.to === address && subject.test(one.subject));
        if (!mail) throw new Error(`No mail to ${address} matches ${subject}.`);
        return mail;
      }),
    stop: () => new Promise((resolve) => server.close(resolve)),
  });
}
