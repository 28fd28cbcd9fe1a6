import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  type ApiError,
  badRequest,
  conflict,
  couldBeId,
  HIDDEN_CREDENTIALS,
  type List,
  notFound,
  type PageQuery,
  type Reach,
  type Rotation,
  toList,
  type WebhookChange,
  type WebhookInput,
  type WebhookSecret,
  type WebhookView,
} from '@sluice/contracts';
import { Database, newId, type Rows, statement } from '@sluice/database';
import { SecretBox } from '@sluice/runtime';
import { randomBytes } from 'node:crypto';
import { isAllowed, literalAddress, refusalOf } from './address-guard.js';
import { addressReachOf } from './address-reach.js';
import { sealCredentials, shownAddress, withCredentialsOf } from './credentials.js';
import { DIRECT_PREFIX } from './outbox.js';

const MAX_RECEIVERS_PER_OWNER = 20;

const REPLACE_SECRET = statement(
  'replace_webhook_secret',
  `UPDATE webhook_endpoints SET previous_secret = secret, previous_until = now() + $overlapSeconds * interval '1 s', secret = $secret WHERE id = $id`,
);

/** One statement, so that no delivery is sent to one address with the reach of another. */
const SET_ADDRESS = statement(
  'set_webhook_address',
  `WITH changed AS (
     UPDATE webhook_endpoints SET url = $url, has_key_reach = $hasKeyReach, reach_departments = $reachDepartments, reach_key_id = $reachKeyId WHERE id = $id
   )
   UPDATE webhook_deliveries SET url = $url WHERE endpoint_id = $id AND next_at IS NOT NULL`,
);

const SET_CREDENTIALS_KEY = statement(
  'set_credentials_key',
  'UPDATE webhook_endpoints SET credentials_key = $fresh WHERE id = $id AND credentials_key IS NOT DISTINCT FROM $stale::text',
);

function hasCredentials({ username, password }: URL): boolean {
  return username !== '' || password !== '';
}

/** As an address is shown, and so as a form or a program may send it back. */
function hasHiddenCredentials({ username, password }: URL): boolean {
  return username === HIDDEN_CREDENTIALS && password === '';
}

function credentialsMissing(param: string): ApiError {
  const message = `${param}: "${HIDDEN_CREDENTIALS}" stands for credentials that are not shown. Give the user name and password again.`;
  return badRequest('invalid_request', message, param);
}

function newSecret(): string {
  return `whsec_${randomBytes(32).toString('base64')}`;
}

/** Receivers of webhooks, and their secrets. */
@Injectable()
export class Receivers {
  private readonly usersWithSecret = new Set<string>();

  constructor(
    private readonly database: Database,
    private readonly box: SecretBox,
    private readonly settings: Settings,
  ) {}

  async create({ url, events, format }: WebhookInput, reach: Reach): Promise<WebhookView & WebhookSecret> {
    const { user } = reach;
    this.assertReachable(url, 'url');
    const { webhookEndpoint } = this.database.prisma;
    if (
      (await webhookEndpoint.count({ where: { userSlug: user ?? null, url: { not: null } } })) >=
      MAX_RECEIVERS_PER_OWNER
    ) {
      throw conflict('too_many_webhooks', `You have ${MAX_RECEIVERS_PER_OWNER} webhooks, which is the most allowed.`);
    }
    const secret = newSecret();
    format ??= new URL(url).hostname === 'hooks.slack.com' ? 'slack' : 'standard';
    const address = new URL(url);
    const key = hasCredentials(address) ? newSecret() : undefined;
    const stored = key ? { url: sealCredentials(address, key), credentialsKey: this.box.seal(key) } : { url };
    const data = { id: newId('wh_'), userSlug: user, ...stored, events, format, secret: this.box.seal(secret) };
    const row = await webhookEndpoint.create({ data: { ...data, ...addressReachOf(reach) } });
    return { ...webhookView(row), secret };
  }

  async get(id: string, { user }: Reach): Promise<WebhookView> {
    const row =
      couldBeId(id) && (await this.database.prisma.webhookEndpoint.findUnique({ where: { id, userSlug: user } }));
    if (!row) throw notFound('webhook', id);
    return webhookView(row);
  }

  async list({ after, limit }: PageQuery, { user }: Reach): Promise<List<WebhookView>> {
    const rows = await this.database.prisma.webhookEndpoint.findMany({
      where: { userSlug: user, url: { not: null }, id: { gt: after } },
      orderBy: { id: 'asc' },
      take: limit + 1,
    });
    return toList(rows.map(webhookView), limit);
  }

  /** It keeps its secret. Deliveries that are pending go to the new address. */
  async change(id: string, { url: given, events, format }: WebhookChange, reach: Reach): Promise<WebhookView> {
    await this.get(id, reach);
    const url = given && (await this.changedAddress(id, given));
    await this.database.prisma.webhookEndpoint.updateMany({ where: { id }, data: { events, format } });
    if (url !== undefined) await this.database.query(SET_ADDRESS, { id, url, ...addressReachOf(reach) });
    return this.get(id, reach);
  }

  async remove(id: string, reach: Reach): Promise<void> {
    await this.get(id, reach);
    await this.database.prisma.webhookEndpoint.deleteMany({ where: { id } });
  }

  async enable(id: string, reach: Reach): Promise<WebhookView> {
    const webhook = await this.get(id, reach);
    await this.setDisabled(id, false);
    return { ...webhook, disabled: false };
  }

  async setDisabled(id: string, disabled: boolean): Promise<void> {
    await this.database.prisma.webhookEndpoint.updateMany({ where: { id, url: { not: null } }, data: { disabled } });
  }

  async rotate(id: string, rotation: Rotation, reach: Reach): Promise<WebhookSecret> {
    await this.get(id, reach);
    return this.replaceSecret(id, rotation);
  }

  /** Checks a job's or batch's `webhook_url`, and makes sure that there is a secret to sign it with. */
  async prepareFor(user: string, url: string): Promise<void> {
    this.assertReachable(url, 'webhook_url');
    await this.ensureDirectSecret(user);
  }

  /** A `webhook_url` that `prepareFor` has checked, as it may be stored. */
  async sealFor(user: string, url: string): Promise<string> {
    return this.sealed(DIRECT_PREFIX + user, url);
  }

  async directSecret(user: string): Promise<WebhookSecret> {
    await this.ensureDirectSecret(user);
    const row = await this.database.prisma.webhookEndpoint.findUniqueOrThrow({ where: { id: DIRECT_PREFIX + user } });
    return { secret: this.box.open(row.secret) };
  }

  async rotateDirectSecret(user: string, rotation: Rotation): Promise<WebhookSecret> {
    await this.ensureDirectSecret(user);
    return this.replaceSecret(DIRECT_PREFIX + user, rotation);
  }

  private async changedAddress(id: string, url: string): Promise<string> {
    if (hasHiddenCredentials(new URL(url))) {
      const row = await this.database.prisma.webhookEndpoint.findUnique({ where: { id } });
      const kept = withCredentialsOf(row?.url ?? '', new URL(url));
      if (kept !== undefined) return kept;
    }
    this.assertReachable(url, 'url');
    return this.sealed(id, url);
  }

  private async sealed(id: string, url: string): Promise<string> {
    const address = new URL(url);
    return hasCredentials(address) ? sealCredentials(address, await this.credentialsKeyOf(id)) : url;
  }

  /** Made when it is first needed, and again if the SLUICE_SECRET that it was stored under is lost. */
  private async credentialsKeyOf(id: string): Promise<string> {
    const row = await this.database.prisma.webhookEndpoint.findUnique({ where: { id } });
    if (!row) throw notFound('webhook', id);
    const stale = row.credentialsKey;
    const isLost =
      stale !== null && !this.box.canOpen(stale) && !this.box.othersHaveMore && this.box.canOpen(row.secret);
    if (stale !== null && !isLost) return this.box.open(stale);
    await this.database.query(SET_CREDENTIALS_KEY, { id, stale, fresh: this.box.seal(newSecret()) });
    return this.credentialsKeyOf(id);
  }

  private async ensureDirectSecret(user: string): Promise<void> {
    if (this.usersWithSecret.has(user)) return;
    const data = { id: DIRECT_PREFIX + user, userSlug: user, events: [], secret: this.box.seal(newSecret()) };
    await this.database.prisma.webhookEndpoint.createMany({ data, skipDuplicates: true });
    this.usersWithSecret.add(user);
  }

  private async replaceSecret(id: string, { overlap_seconds: overlapSeconds }: Rotation): Promise<WebhookSecret> {
    const secret = newSecret();
    await this.database.query(REPLACE_SECRET, { id, secret: this.box.seal(secret), overlapSeconds });
    return { secret };
  }

  /** A name is judged when it is connected to, since what it resolves to now proves nothing. */
  private assertReachable(url: string, param: string): void {
    if (hasHiddenCredentials(new URL(url))) throw credentialsMissing(param);
    const address = literalAddress(new URL(url).hostname);
    if (address !== undefined && !isAllowed(address, this.settings.webhookAllow)) {
      throw badRequest('address_not_allowed', `${param}: ${refusalOf(address)}.`, param);
    }
  }
}

function webhookView({ id, url, events, format, userSlug, disabled, createdAt }: Rows.WebhookEndpoint): WebhookView {
  return {
    id,
    object: 'webhook',
    url: shownAddress(url ?? ''),
    events,
    format: format as WebhookView['format'],
    user: userSlug,
    disabled,
    created_at: createdAt.toISOString(),
  };
}
