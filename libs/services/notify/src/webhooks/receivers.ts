import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  badRequest,
  conflict,
  couldBeId,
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
import { DIRECT_PREFIX } from './outbox.js';

const MAX_RECEIVERS_PER_OWNER = 20;

const REPLACE_SECRET = statement(
  'replace_webhook_secret',
  `UPDATE webhook_endpoints SET previous_secret = secret, previous_until = now() + $overlapSeconds * interval '1 s', secret = $secret WHERE id = $id`,
);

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

  async create({ url, events, format }: WebhookInput, { user }: Reach): Promise<WebhookView & WebhookSecret> {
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
    const data = { id: newId('wh_'), userSlug: user, url, events, format, secret: this.box.seal(secret) };
    return { ...webhookView(await webhookEndpoint.create({ data })), secret };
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
  async change(id: string, { url, events, format }: WebhookChange, reach: Reach): Promise<WebhookView> {
    await this.get(id, reach);
    const { webhookDelivery, webhookEndpoint } = this.database.prisma;
    if (url !== undefined) this.assertReachable(url, 'url');
    await webhookEndpoint.updateMany({ where: { id }, data: { url, events, format } });
    if (url !== undefined)
      await webhookDelivery.updateMany({ where: { endpointId: id, nextAt: { not: null } }, data: { url } });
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

  async directSecret(user: string): Promise<WebhookSecret> {
    await this.ensureDirectSecret(user);
    const row = await this.database.prisma.webhookEndpoint.findUniqueOrThrow({ where: { id: DIRECT_PREFIX + user } });
    return { secret: this.box.open(row.secret) };
  }

  async rotateDirectSecret(user: string, rotation: Rotation): Promise<WebhookSecret> {
    await this.ensureDirectSecret(user);
    return this.replaceSecret(DIRECT_PREFIX + user, rotation);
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
    const { hostname, username, password } = new URL(url);
    if (username || password)
      throw badRequest('invalid_request', `${param}: Must not hold a user name or password.`, param);
    const address = literalAddress(hostname);
    if (address !== undefined && !isAllowed(address, this.settings.webhookAllow)) {
      throw badRequest('address_not_allowed', `${param}: ${refusalOf(address)}.`, param);
    }
  }
}

function webhookView({ id, url, events, format, userSlug, disabled, createdAt }: Rows.WebhookEndpoint): WebhookView {
  return {
    id,
    object: 'webhook',
    url: url ?? '',
    events,
    format: format as WebhookView['format'],
    user: userSlug,
    disabled,
    created_at: createdAt.toISOString(),
  };
}
