import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { asObject, messageOf, toLabel } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { Bus } from '@sluice/runtime/queue';
import { Routine, SecretBox } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { MAIL_CHANNEL } from './mail-outbox.js';
import { type MailServer, mailServer, SERVER_PATIENCE_MS } from './mail-server.js';

const LOOK_EVERY_MS = 2000;
const MAILS_AT_ONCE = 4;
const LEASE_MS = 6 * SERVER_PATIENCE_MS;
const MAX_GAP_MS = 3_600_000;

interface DueMail {
  id: string;
  recipient: string;
  subject: string;
  text: string;
  tries: number;
}

/** If its worker dies, a mail is due again when the lease ends. It may then arrive twice, with one Message-ID. */
const TAKE_DUE = statement<DueMail>(
  'take_due_mails',
  `UPDATE mails SET tries = tries + 1, next_at = now() + interval '${LEASE_MS} ms' WHERE id = ANY(ARRAY(
     SELECT id FROM mails WHERE next_at <= now() ORDER BY next_at LIMIT ${MAILS_AT_ONCE} FOR UPDATE SKIP LOCKED
   )) RETURNING id, recipient, subject, text, tries`,
);
const REMOVE_SENT = statement('remove_sent_mail', 'DELETE FROM mails WHERE id = $id');
const IS_HOPEFUL = `NOT $isFinal AND created_at > now() - interval '3 days'`;
const NOTE_FAILURE = statement(
  'note_mail_failure',
  `UPDATE mails SET error = $error, text = CASE WHEN ${IS_HOPEFUL} THEN text END,
     next_at = CASE WHEN ${IS_HOPEFUL} THEN now() + $gapMs * interval '1 ms' END WHERE id = $id`,
);
const REMOVE_GIVEN_UP = statement(
  'remove_given_up_mails',
  `DELETE FROM mails WHERE next_at IS NULL AND created_at < now() - interval '7 days'`,
);

/** The server will never take this mail. Any other refusal, such as of a password, can be mended. */
function isFinalRefusal(error: unknown): boolean {
  const { command, responseCode } = asObject(error);
  return command === 'RCPT TO' && Number(responseCode) >= 500;
}

/** Sends what is in the outbox, and tries again for three days. */
@Injectable()
export class MailSender implements OnModuleDestroy {
  private readonly routine: Routine;
  private readonly server: MailServer | undefined;

  constructor(
    private readonly database: Database,
    private readonly box: SecretBox,
    private readonly bus: Bus,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    this.server = settings.mail && mailServer(settings.mail);
    this.routine = new Routine('Sending mail', log, () => this.step());
  }

  async start(): Promise<void> {
    if (!this.server) return;
    await this.bus.subscribe(MAIL_CHANNEL, () => this.routine.trigger());
    this.routine.every(LOOK_EVERY_MS);
  }

  onModuleDestroy(): Promise<void> {
    return this.routine.stop();
  }

  private async step(): Promise<void> {
    const mails = await this.database.query(TAKE_DUE);
    await Promise.all(mails.map((mail) => this.send(mail)));
    if (mails.length === MAILS_AT_ONCE) this.routine.trigger();
    else await this.database.query(REMOVE_GIVEN_UP);
  }

  private async send({ id, recipient, subject, text, tries }: DueMail): Promise<void> {
    try {
      const messageId = `<${id}@${/@([^\s>]+)/.exec(this.settings.mail?.from ?? '')?.[1] ?? 'sluice'}>`;
      const headers = { 'Auto-Submitted': 'auto-generated' };
      await this.server?.sendMail({ to: recipient, subject, text: this.box.open(text), messageId, headers });
    } catch (error) {
      this.log.warn('A mail was not sent', { mail_id: id, error: messageOf(error) });
      const gapMs = Math.min(this.settings.retryBaseMs * 2 ** tries, MAX_GAP_MS);
      await this.database.query(NOTE_FAILURE, {
        id,
        error: toLabel(messageOf(error)),
        isFinal: isFinalRefusal(error),
        gapMs,
      });
      return;
    }
    await this.database.withRetries(() => this.database.query(REMOVE_SENT, { id }));
  }
}
