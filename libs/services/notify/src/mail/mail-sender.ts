import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { messageOf, toLabel } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { Drivers, type Lease, leasedTable, type Next, Routine, SecretBox } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { MAIL_CHANNEL } from './mail-outbox.js';
import { isBadRecipient, type MailServer, mailServer } from './mail-server.js';

const MAILS_AT_ONCE = 4;
const MAX_GAP_MS = 3_600_000;
const GIVE_UP_AFTER_MS = 3 * 86_400_000;
const CLEAN_EVERY_MS = 60_000;

interface Mail {
  recipient: string;
  subject: string;
  text: string;
}

/** If its worker dies, a mail may arrive twice, with one Message-ID. */
const MAILS = leasedTable<Mail>({ table: 'mails', columns: 'recipient, subject, text' });
const REMOVE_SENT = statement('remove_sent_mail', 'DELETE FROM mails WHERE id = $id');
const NOTE_FAILURE = statement('note_mail_failure', 'UPDATE mails SET error = $error WHERE id = $id');
const GIVE_UP = statement(
  'give_up_mail',
  'UPDATE mails SET text = NULL, next_at = NULL, error = coalesce($error, error) WHERE id = $id',
);
const REMOVE_GIVEN_UP = statement(
  'remove_given_up_mails',
  `DELETE FROM mails WHERE next_at IS NULL AND created_at < now() - interval '7 days'`,
);

/** Sends what is in the outbox, and tries again for three days. */
@Injectable()
export class MailSender implements OnModuleDestroy {
  private readonly cleaning: Routine;

  constructor(
    private readonly database: Database,
    private readonly box: SecretBox,
    private readonly drivers: Drivers,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    this.cleaning = new Routine('Removing mail that was given up', log, () => database.query(REMOVE_GIVEN_UP));
  }

  async start(): Promise<void> {
    if (!this.settings.mail) return;
    const server = mailServer(this.settings.mail);
    this.cleaning.every(CLEAN_EVERY_MS);
    await this.drivers.start({
      name: 'a mail',
      table: MAILS,
      channel: MAIL_CHANNEL,
      atOnce: [MAILS_AT_ONCE],
      retryMs: 2 * this.settings.retryBaseMs,
      maxRetryMs: MAX_GAP_MS,
      step: (mail) => this.send(server, mail),
      limit: { ageMs: GIVE_UP_AFTER_MS, giveUp: ({ id }) => this.giveUp(id) },
    });
  }

  onModuleDestroy(): Promise<void> {
    return this.cleaning.stop();
  }

  private async send(server: MailServer, { id, recipient, subject, text }: Lease & Mail): Promise<Next> {
    try {
      const messageId = `<${id}@${/@([^\s>]+)/.exec(this.settings.mail?.from ?? '')?.[1] ?? 'sluice'}>`;
      const headers = { 'Auto-Submitted': 'auto-generated' };
      await server.sendMail({ to: recipient, subject, text: this.box.open(text), messageId, headers });
    } catch (error) {
      this.log.warn('A mail was not sent', { mail_id: id, error: messageOf(error) });
      if (isBadRecipient(error)) return this.giveUp(id, toLabel(messageOf(error)));
      await this.database.query(NOTE_FAILURE, { id, error: toLabel(messageOf(error)) });
      throw error;
    }
    await this.database.withRetries(() => this.database.query(REMOVE_SENT, { id }));
    return 'stored';
  }

  private async giveUp(id: string, error?: string | null): Promise<Next> {
    await this.database.query(GIVE_UP, { id, error });
    return 'stored';
  }
}
