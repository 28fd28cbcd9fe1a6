import { Injectable } from '@nestjs/common';
import { Budgets } from '@sluice/budgets';
import {
  ApiError,
  fault,
  forbidden,
  formatUsd,
  type LoginRequest,
  type LoginSecret,
  type LoginToken,
  type NewLogin,
  now,
  nowMs,
  type PendingLoginView,
  toLabel,
} from '@sluice/contracts';
import { Database, type Rows } from '@sluice/database';
import { Directory, generateKey, loginHash, TokenKeys } from '@sluice/identity';
import { randomInt } from 'node:crypto';
import type { Actor } from '../actor.js';
import { KeyRights } from './key-rights.js';

const WAIT_MINUTES = 10;
const MAX_PENDING = { all: 10_000, fromAddress: 100 };
/** No vowels, so no words, and nothing that looks like a digit. */
const LETTERS = 'BCDFGHJKLMNPQRSTVWXZ';

function spelt(typed: string): string {
  const letters = typed.toUpperCase().replace(/[^A-Z]/g, '');
  return `${letters.slice(0, 4)}-${letters.slice(4, 20)}`;
}

function viewOf({ code, name, manages, limitNanos, address }: Rows.PendingLogin): PendingLoginView {
  return { code, name, manages, address, limit_usd: limitNanos === null ? null : formatUsd(limitNanos) };
}

/** `sluice login`: a command asks, a person approves its code in the console, and its secret then buys short-lived tokens. */
@Injectable()
export class Logins {
  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly keys: TokenKeys,
    private readonly rights: KeyRights,
    private readonly budgets: Budgets,
  ) {}

  async begin(
    { name, manages, limit_usd: limitNanos }: LoginRequest,
    from: string,
    baseUrl: string,
  ): Promise<NewLogin> {
    const { pendingLogin } = this.database.prisma;
    const address = toLabel(from) ?? '';
    await pendingLogin.deleteMany({ where: { expiresAt: { lt: now() } } });
    // Many people can share an address, so the oldest make room, and nobody is refused.
    for (const [where, skip] of [
      [{ address }, MAX_PENDING.fromAddress - 1],
      [{}, MAX_PENDING.all - 1],
    ] as const) {
      const oldest = await pendingLogin.findMany({
        where,
        orderBy: { expiresAt: 'desc' },
        skip,
        select: { code: true },
      });
      if (oldest.length > 0) await pendingLogin.deleteMany({ where: { OR: oldest } });
    }
    const code = spelt(Array.from({ length: 8 }, () => LETTERS.charAt(randomInt(LETTERS.length))).join(''));
    const [secret, expiresAt] = [generateKey('sluice-login-'), new Date(nowMs() + WAIT_MINUTES * 60_000)];
    await pendingLogin.create({
      data: { code, hash: loginHash(secret), name, manages, limitNanos, address, expiresAt },
    });
    return { code, secret, url: `${baseUrl}/console/login?code=${code}`, expires_at: expiresAt.toISOString() };
  }

  async get(code: string): Promise<PendingLoginView> {
    return viewOf(await this.find(code));
  }

  /** To be called within a change. */
  async approve(code: string, actor: Actor): Promise<PendingLoginView> {
    const { user, role } = actor;
    // A refusal undoes this too.
    const login = await this.take(code);
    if (user === null || actor.key)
      throw forbidden('A login is approved by the person whom it is for. Sign in to the console as yourself.');
    await this.rights.assertMayHoldSecret({ user, manages: login.manages }, actor);
    const { department } = await this.directory.user(user);
    const subject = await this.keys.addLogin(login, { user, department, role });
    if (login.limitNanos !== null)
      await this.budgets.put({ scope: 'key', subject, period: 'day' }, { limit_usd: login.limitNanos }, user);
    return viewOf(login);
  }

  async decline(code: string): Promise<PendingLoginView> {
    return viewOf(await this.take(code));
  }

  async token({ secret, manages }: LoginSecret): Promise<LoginToken> {
    // Asked first, since an approval between the two questions would otherwise look like a refusal.
    if (
      (await this.database.prisma.pendingLogin.count({
        where: { hash: loginHash(secret), expiresAt: { gt: now() } },
      })) > 0
    )
      throw new ApiError(fault(409, 'login_pending', 'Nobody has approved this login yet.'));
    const token = await this.keys.tokenFor(secret, manages);
    if (!token) {
      const message =
        'This login was declined, has expired or been revoked, or its user is disabled. Run "sluice login".';
      throw new ApiError(fault(401, 'login_ended', message));
    }
    if (manages && !token.manages) throw forbidden('This login is only for calls. Run "sluice login --manage".');
    return token;
  }

  private async take(code: string): Promise<Rows.PendingLogin> {
    const login = await this.find(code);
    const { count } = await this.database.prisma.pendingLogin.deleteMany({ where: { code: login.code } });
    // Someone else has decided it meanwhile, so it is not found again.
    return count > 0 ? login : this.find(code);
  }

  private async find(code: string): Promise<Rows.PendingLogin> {
    const where = { code: spelt(code), expiresAt: { gt: now() } };
    const login = await this.database.prisma.pendingLogin.findUnique({ where });
    if (login) return login;
    const message = `No login waits under this code. A code works once, for ${WAIT_MINUTES} minutes.`;
    throw new ApiError(fault(404, 'login_not_found', message));
  }
}
