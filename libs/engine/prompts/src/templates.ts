import { Injectable } from '@nestjs/common';
import {
  conflict,
  inPortions,
  isInLibrary,
  type JsonObject,
  type List,
  notFound,
  type PageQuery,
  type TemplateInput,
  templateReferenceSchema,
  type TemplateView,
  toList,
  validate,
} from '@sluice/contracts';
import { afterChange, Database, type Rows } from '@sluice/database';
import { LRUCache } from 'lru-cache';
import { variablesIn } from './rendering.js';

const MAX_VERSIONS = 1000;
/** How long another process may go on using the version before the latest. */
const CACHE_TTL_MS = 2000;

/** Named prompts. A version never changes, and its number is never used again. */
@Injectable()
export class Templates {
  private readonly recent = new LRUCache<string, Promise<TemplateView>>({ max: 200, ttl: CACHE_TTL_MS });

  constructor(private readonly database: Database) {}

  /** Adds a version, unless the latest is the same. */
  async put(name: string, input: TemplateInput): Promise<TemplateView> {
    const { template } = this.database.prisma;
    const { body, description, department } = input;
    if (department !== undefined) await template.updateMany({ where: { name }, data: { department } });
    afterChange(() => this.recent.clear());
    const content = { body: JSON.stringify(body), description: description ?? null };
    const latest = await template.findFirst({ where: { name }, orderBy: { version: 'desc' } });
    if (latest?.body === content.body && latest.description === content.description) return templateView(latest);
    if ((await template.count({ where: { name, body: { not: null } } })) >= MAX_VERSIONS) {
      throw conflict('too_many_versions', `The template has ${MAX_VERSIONS} versions, which is the most allowed.`);
    }
    const data = {
      name,
      version: (latest?.version ?? 0) + 1,
      department: department ?? latest?.department,
      ...content,
    };
    const [row] = await template.createManyAndReturn({ data, skipDuplicates: true });
    // With no row, someone else has just taken that number.
    return row ? templateView(row) : this.put(name, input);
  }

  /** `name` or `name@version`. */
  async get(reference: string, library?: string[]): Promise<TemplateView> {
    const [name, version] = reference.split('@');
    const row = await this.database.prisma.template.findFirst({
      where: { name, version: version === undefined ? undefined : Number(version), body: { not: null } },
      orderBy: { version: 'desc' },
    });
    if (!row || !isInLibrary(row, library)) throw notFound('template', reference, 'template');
    return templateView(row);
  }

  /** For calls, which come too often to read it each time. */
  cached(reference: string): Promise<TemplateView> {
    const known = this.recent.get(reference);
    if (known) return known;
    const reading = this.get(reference);
    this.recent.set(reference, reading);
    reading.catch(() => this.recent.delete(reference));
    return reading;
  }

  /** The latest version of each. */
  list(query: PageQuery, library?: string[]): Promise<List<TemplateView>> {
    return inPortions(query, { portion: 20 }, (part) => this.listPortion(part, library));
  }

  private async listPortion({ after, limit }: PageQuery, library: string[] | undefined): Promise<List<TemplateView>> {
    const { template } = this.database.prisma;
    const latest = await template.groupBy({
      by: 'name',
      where: {
        name: { gt: after },
        body: { not: null },
        OR: library && [{ department: null }, { department: { in: library } }],
      },
      _max: { version: true },
      orderBy: { name: 'asc' },
      take: limit + 1,
    });
    const rows = await template.findMany({
      where: { OR: latest.map(({ name, _max: { version } }) => ({ name, version: version ?? 0 })) },
      orderBy: { name: 'asc' },
    });
    return toList(rows.map(templateView), limit);
  }

  async versions(name: string, query: PageQuery, library?: string[]): Promise<List<TemplateView>> {
    await this.get(name, library);
    return inPortions(query, { portion: 20 }, async ({ after, limit }) => {
      const below =
        after === undefined
          ? undefined
          : (await this.get(validate(templateReferenceSchema, after, 'after'), library)).version;
      const rows = await this.database.prisma.template.findMany({
        where: { name, version: { lt: below }, body: { not: null } },
        orderBy: { version: 'desc' },
        take: limit + 1,
      });
      return toList(
        rows.map((row) => ({ ...templateView(row), id: `${name}@${row.version}` })),
        limit,
      );
    });
  }

  /** Removes all its versions. Jobs that were made from it keep their own copies. */
  async remove(name: string): Promise<void> {
    await this.get(name);
    await this.database.prisma.template.updateMany({
      where: { name },
      data: { body: null, description: null, department: null },
    });
    afterChange(() => this.recent.clear());
  }
}

function templateView({ name, version, department, description, body, createdAt }: Rows.Template): TemplateView {
  return {
    id: name,
    object: 'template',
    version,
    department,
    description,
    body: JSON.parse(body ?? '{}') as JsonObject,
    variables: variablesIn(body ?? ''),
    created_at: createdAt.toISOString(),
  };
}
