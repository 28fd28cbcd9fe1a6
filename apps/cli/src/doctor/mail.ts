import { Settings } from '@sluice/config';
import { asObject } from '@sluice/contracts';
import type { Database } from '@sluice/database';
import { isBadRecipient, tryAddresses } from '@sluice/notify/mail';
import { causeOf, fail, type Finding, ok, warn } from './finding.js';

/** Offers a mail to the newest user who has an address, or else to the sender, but sends nothing. */
export async function checkMail(mail: NonNullable<Settings['mail']>, database: Database | undefined): Promise<Finding> {
  const where = { slug: { contains: '@' }, disabled: false };
  const user = await database?.prisma.user.findFirst({ where, orderBy: { createdAt: 'desc' } }).catch(() => undefined);
  const server = `The server at ${new URL(mail.url).host}`;
  try {
    await tryAddresses(mail, user?.slug);
    return ok('Mail', `${server} would take a mail to ${user?.slug ?? "Sluice's own address"}.`);
  } catch (error) {
    if (isBadRecipient(error))
      return warn(
        'Mail',
        `${server} answers, but does not know ${user?.slug ?? "Sluice's own address"}. Invite somebody, and check again.`,
      );
    return /^(RCPT TO|MAIL FROM|DATA)$/.test(String(asObject(error).command))
      ? fail(
          'Mail',
          `${causeOf(error)}. Have the server relay for this host and SLUICE_MAIL_FROM, or give SLUICE_SMTP_URL a user and a password.`,
        )
      : fail('Mail', `${causeOf(error)}. Check SLUICE_SMTP_URL.`);
  }
}
