import { Settings } from '@sluice/config';
import { mailServer } from '@sluice/notify/mail';
import { causeOf, fail, type Finding, ok } from './finding.js';

/** Connects and signs in, but sends nothing. */
export async function checkMail(mail: NonNullable<Settings['mail']>): Promise<Finding> {
  try {
    await mailServer(mail).verify();
    return ok('Mail', `The server at ${new URL(mail.url).host} answers.`);
  } catch (error) {
    return fail('Mail', `${causeOf(error)}. Check SLUICE_SMTP_URL.`);
  }
}
