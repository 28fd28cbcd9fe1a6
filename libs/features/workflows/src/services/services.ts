import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { type ConfiguredService, Settings } from '@sluice/config';
import {
  ApiError,
  badRequest,
  conflict,
  fault,
  isText,
  type List,
  notFound,
  now,
  type PageQuery,
  quote,
  type ServiceInput,
  serviceNameSchema,
  type ServiceView,
  toList,
  type UsableService,
} from '@sluice/contracts';
import { Database, type Queryable, type Rows, statement } from '@sluice/database';
import { Directory } from '@sluice/identity';
import { literalAddress, serviceAddressRule } from '@sluice/notify/webhooks';
import { ConfigWatcher, SecretBox } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';

const MAX_SERVICES = 1000;

/** With its secret and its headers' values. */
export type OpenService = ConfiguredService;

type Definition = Pick<ServiceView, 'base_url' | 'departments' | 'timeout_seconds' | 'headers' | 'missing_headers'>;

const READ = statement<Rows.Service>(
  'read_services',
  `SELECT name, definition, secret, header_values AS "headerValues", secrets_changed_at AS "secretsChangedAt"
   FROM services WHERE name = ANY($names::text[])`,
);

/** The same for a service that is another department's, whose name is none of this one's business. */
export function noSuchService(name: string, department: string): ApiError {
  const message = `The department ${quote(department)} has no service ${quote(name)}. An admin registers services, and GET /v1/services lists them.`;
  return new ApiError(fault(404, 'service_not_found', message, 'service'));
}

function isFor({ departments }: Pick<ConfiguredService, 'departments'>, department: string): boolean {
  return departments?.includes(department) ?? true;
}

function withoutValues(headers: object): Record<string, null> {
  return Object.fromEntries(
    Object.keys(headers)
      .sort()
      .map((name) => [name, null]),
  );
}

function storedView({ name, definition, secret, secretsChangedAt }: Rows.Service): ServiceView {
  return {
    ...{ id: name, object: 'service', source: 'api', ...(JSON.parse(definition) as Definition) },
    ...{ has_secret: secret !== null, secrets_changed_at: secretsChangedAt?.toISOString() ?? null },
  };
}

function configuredView(id: string, service: ConfiguredService): ServiceView {
  const { base_url, departments = null, timeout_seconds, headers, secret } = service;
  return {
    ...{ id, object: 'service', source: 'config', base_url, departments, timeout_seconds },
    ...{
      headers: withoutValues(headers),
      missing_headers: [],
      has_secret: secret !== undefined,
      secrets_changed_at: null,
    },
  };
}

function changesSecrets({ secret, headers = {} }: ServiceInput, before: ServiceView | undefined): boolean {
  const hasOtherHeaders = JSON.stringify(withoutValues(headers)) !== JSON.stringify(before?.headers ?? {});
  return (
    isText(secret) ||
    (secret === null && before?.has_secret === true) ||
    hasOtherHeaders ||
    Object.values(headers).some(isText)
  );
}

/** The services that `http` steps may call. One in the configuration file hides a stored one of its name. */
@Injectable()
export class Services implements OnModuleInit, OnModuleDestroy {
  private readonly watcher: ConfigWatcher;
  private configured = new Map<string, ConfiguredService>();

  constructor(
    private readonly database: Database,
    private readonly directory: Directory,
    private readonly box: SecretBox,
    private readonly settings: Settings,
    log: Log,
  ) {
    this.watcher = new ConfigWatcher('services', settings.configPath, log, ({ services }) => {
      this.configured = settings.serviceVariables.fillIn(services);
      return Promise.resolve();
    });
  }

  onModuleInit(): Promise<void> {
    return this.watcher.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.watcher.stop();
  }

  async assertUsable(name: string, department: string): Promise<void> {
    if (!(await this.usableAmong(this.database, [name], department)).has(name)) throw noSuchService(name, department);
  }

  async usableAmong(source: Queryable, given: string[], department: string): Promise<Set<string>> {
    const names = given.filter((name) => !this.configured.has(name) && serviceNameSchema.safeParse(name).success);
    const rows = names.length === 0 ? [] : await source.query(READ, { names });
    return new Set(this.views(rows).flatMap((view) => (isFor(view, department) ? view.id : [])));
  }

  /** For sending. It throws an `ApiError` if the department may not use the service, or a value is missing or unreadable. */
  async open(name: string, department: string): Promise<OpenService> {
    const configured = this.configured.get(name);
    if (configured && isFor(configured, department)) return configured;
    const [row] = configured ? [] : await this.database.query(READ, { names: [name] });
    const view = row && storedView(row);
    if (!view || !isFor(view, department)) throw noSuchService(name, department);
    const [missing] = view.missing_headers;
    if (missing)
      throw conflict(
        'service_incomplete',
        `An admin has yet to give the service ${quote(name)} a value for its header ${missing}.`,
      );
    return {
      ...view,
      secret: row.secret === null ? undefined : this.box.open(row.secret),
      headers: this.valuesIn(row),
    };
  }

  async get(name: string): Promise<ServiceView> {
    const view = this.views(await this.database.query(READ, { names: [name] })).find(({ id }) => id === name);
    if (!view) throw notFound('service', name);
    return view;
  }

  async list({ after = '', limit }: PageQuery): Promise<List<ServiceView>> {
    return toList(
      (await this.all()).filter(({ id }) => id > after),
      limit,
    );
  }

  async listFor(department: string, { after = '', limit }: PageQuery): Promise<List<UsableService>> {
    const usable = (await this.all()).filter((view) => view.id > after && isFor(view, department));
    return toList(
      usable.map(({ id }) => ({ id, object: 'service' })),
      limit,
    );
  }

  /** A settings file has no values, so with `mayLackValues` a header can wait for its own. */
  async put(name: string, input: ServiceInput, { mayLackValues = false } = {}): Promise<ServiceView> {
    const { base_url, timeout_seconds, secret, headers = {} } = input;
    const { service } = this.database.prisma;
    this.assertNotConfigured(name);
    this.assertReachable(base_url);
    const [row] = await this.database.query(READ, { names: [name] });
    const before = row && storedView(row);
    if (!row && (await service.count()) >= MAX_SERVICES)
      throw conflict('too_many_services', `There are ${MAX_SERVICES} services, which is the most allowed.`);
    const departments = input.departments ? [...new Set(input.departments)].sort() : null;
    for (const slug of departments ?? []) await this.directory.department(slug, 'departments');

    // Otherwise whoever may change a service could read its values, by having them sent to a server of their own.
    const isSameServer = before && new URL(before.base_url).origin === new URL(base_url).origin;
    const stored = new Map(
      Object.entries(isSameServer && Object.values(headers).includes(null) ? this.valuesIn(row) : {}),
    );
    const pairs = Object.entries(headers).map(([header, value]) => [header, value ?? stored.get(header)] as const);
    const missing = pairs.flatMap(([header, value]) => (value === undefined ? header : [])).sort();
    if (missing[0] !== undefined && !mayLackValues) {
      const why = before && !isSameServer ? 'A stored one is not sent to another server' : 'None is stored';
      throw badRequest('invalid_request', `headers.${missing[0]}: Give its value. ${why}.`, `headers.${missing[0]}`);
    }
    const definition: Definition = {
      base_url,
      departments,
      timeout_seconds,
      headers: withoutValues(headers),
      missing_headers: missing,
    };
    const data = {
      definition: JSON.stringify(definition),
      secret: secret && this.box.seal(secret),
      headerValues: pairs.length > missing.length ? this.box.seal(JSON.stringify(Object.fromEntries(pairs))) : null,
      secretsChangedAt: changesSecrets(input, before) ? now() : undefined,
    };
    return storedView(await service.upsert({ where: { name }, create: { name, ...data }, update: data }));
  }

  async remove(name: string): Promise<void> {
    this.assertNotConfigured(name);
    const { count } = await this.database.prisma.service.deleteMany({ where: { name } });
    if (count === 0) throw notFound('service', name);
  }

  private async all(): Promise<ServiceView[]> {
    return this.views(await this.database.prisma.service.findMany()).sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  /** Of these rows, and of all that are configured. */
  private views(rows: Rows.Service[]): ServiceView[] {
    const stored = rows.filter(({ name }) => !this.configured.has(name)).map(storedView);
    return [...stored, ...Array.from(this.configured, ([name, service]) => configuredView(name, service))];
  }

  private valuesIn({ headerValues }: Rows.Service): Record<string, string> {
    return headerValues === null ? {} : (JSON.parse(this.box.open(headerValues)) as Record<string, string>);
  }

  /** A name is judged when it is connected to. */
  private assertReachable(baseUrl: string): void {
    const address = literalAddress(new URL(baseUrl).hostname);
    const refusal = address && serviceAddressRule(this.settings.webhookAllow)(address, address);
    if (refusal) throw badRequest('address_not_allowed', `base_url: ${refusal}.`, 'base_url');
  }

  private assertNotConfigured(name: string): void {
    if (this.configured.has(name))
      throw conflict('service_in_config', `The service ${quote(name)} is in the configuration file. Change it there.`);
  }
}
