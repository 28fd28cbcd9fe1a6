import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  type Acceptance,
  ApiError,
  conflict,
  fault,
  type InvitationView,
  now,
  nowMs,
  type PasswordSignIn,
} from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Directory, generateKey, hashKey } from '@sluice/identity';
import { MailOutbox } from '@sluice/notify/mail';
import { type Actor, actorOfUser } from '../actor.js';
import { hashPassword, isPassword } from './password-hash.js';

const INVITATION_DAYS = 7;
/** The token follows `#`, which a browser sends to no server and so to no log. */
export const INVITATION_PAGE = '/console/invitation#';

function invitationMail(user: string, url: string, isReset: boolean): { subject: string; text: string } {
  const opening = isReset
    ? 'An admin has sent you a link with which to set a new password for Sluice.'
    : "You have been invited to Sluice, your organisation's gateway to language models.";
  return {
    subject: isReset ? 'Set a new password for Sluice' : 'You are invited to Sluice',
    text: `${opening} You sign in as ${user}. Choose your password here:\n\n${url}\n\nThe link works once, for ${INVITATION_DAYS} days.\n`,
  };
}

function badLink(): ApiError {
  const message = 'This link has been used, has expired or has been replaced. Ask an admin for a new one.';
  return new ApiError(fault(410, 'invitation_gone', message));
}

/** Invitations, and the passwords that people set with them. */
@Injectable()
export class Passwords {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly mail: MailOutbox,
    private readonly settings: Settings,
  ) {}

  async areInUse(): Promise<boolean> {
    const where = { passwordHash: { not: null } };
    return this.settings.allowsPasswords && (await this.database.prisma.user.findFirst({ where })) !== null;
  }

  /** `baseUrl` is where people reach Sluice. */
  async invite(slug: string, baseUrl: string): Promise<InvitationView> {
    this.assertAllowed();
    const user = await this.directory.user(slug);
    if (user.disabled) throw conflict('user_disabled', 'A disabled user cannot be invited. Enable them first.');
    const token = generateKey('');
    const values = {
      userSlug: slug,
      hash: hashKey(token),
      expiresAt: new Date(nowMs() + INVITATION_DAYS * 86_400_000),
    };
    await this.database.prisma.invitation.upsert({ where: { userSlug: slug }, create: values, update: values });
    const url = baseUrl + INVITATION_PAGE + token;
    const mailed = await this.database.transaction((transaction) =>
      this.mail.add(transaction, { to: [slug], ...invitationMail(slug, url, user.has_password) }),
    );
    return { url, expires_at: values.expiresAt.toISOString(), mailed };
  }

  async inviteeOf(token: string): Promise<string> {
    this.assertAllowed();
    const where = { hash: hashKey(token), expiresAt: { gt: now() } };
    const invitation = await this.database.prisma.invitation.findUnique({ where });
    if (!invitation || (await this.directory.user(invitation.userSlug)).disabled) throw badLink();
    return invitation.userSlug;
  }

  /** Sets the password, and ends the sessions that an earlier one began. */
  async accept({ token, password }: Acceptance): Promise<Actor> {
    const slug = await this.inviteeOf(token);
    const passwordHash = await hashPassword(password);
    return this.database.change(async () => {
      const { invitation, session } = this.database.prisma;
      if ((await invitation.deleteMany({ where: { hash: hashKey(token) } })).count === 0) throw badLink();
      await session.deleteMany({ where: { userSlug: slug, byPassword: true } });
      return actorOfUser(await this.directory.setPasswordHash(slug, passwordHash));
    });
  }

  async signIn({ user: spelling, password }: PasswordSignIn): Promise<Actor> {
    this.assertAllowed();
    const user = await this.database.prisma.user.findUnique({ where: { slug: await this.directory.idOf(spelling) } });
    if (!(await isPassword(password, user?.passwordHash)) || !user)
      throw new ApiError(fault(401, 'invalid_password', 'The address or the password is wrong.'));
    if (user.disabled) throw new ApiError(fault(403, 'user_disabled', 'Your user has been disabled.'));
    return actorOfUser(user);
  }

  private assertAllowed(): void {
    if (this.settings.allowsPasswords) return;
    throw new ApiError(fault(403, 'passwords_off', 'Passwords are switched off here. People use single sign-on.'));
  }
}
