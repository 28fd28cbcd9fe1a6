import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { isMailAddress } from '@sluice/contracts';
import { Database, newId, RowSet, statement, Transaction } from '@sluice/database';
import { Bus } from '@sluice/runtime/queue';
import { SecretBox } from '@sluice/runtime';

export const MAIL_CHANNEL = 'mail';

export interface Mail {
  /** Users. One whose id is no mail address gets nothing. */
  to: string[];
  subject: string;
  text: string;
}

const MAILS = new RowSet<{ recipient: string; subject: string; text: string }>({
  id: ['text', () => newId('mail_')],
  recipient: ['text', 'recipient'],
  subject: ['text', 'subject'],
  text: ['text', 'text'],
});
const ADD_MAILS = statement('add_mails', `INSERT INTO mails (${MAILS.names}) SELECT * FROM ${MAILS.as('mail')}`);

/** Queues mail in the transaction that causes it, so that neither can be committed without the other. */
@Injectable()
export class MailOutbox {
  constructor(
    private readonly database: Database,
    private readonly box: SecretBox,
    private readonly bus: Bus,
    private readonly settings: Settings,
  ) {}

  /** False if nothing will be sent. */
  add(transaction: Transaction, { to, subject, text }: Mail): boolean {
    const recipients = this.settings.mail ? [...new Set(to)].filter(isMailAddress) : [];
    if (recipients.length === 0) return false;
    const mails = recipients.map((recipient) => ({ recipient, subject, text: this.box.seal(text) }));
    transaction.send(ADD_MAILS, MAILS.values(mails));
    transaction.afterCommit(() => this.bus.publish(MAIL_CHANNEL, ''));
    return true;
  }

  /** A closing paragraph that leads to a page of the console, if its address is known. */
  linkTo(page: string): string {
    const { publicUrl, publicPath } = this.settings;
    return publicUrl === undefined ? '' : `\n\n${new URL(`${publicPath}/console/${page}`, publicUrl).href}`;
  }

  countFailing(): Promise<number> {
    return this.database.prisma.mail.count({ where: { error: { not: null } } });
  }
}
