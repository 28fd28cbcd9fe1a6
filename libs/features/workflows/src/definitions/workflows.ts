import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  conflict,
  inPortions,
  isInLibrary,
  type List,
  notFound,
  type PageQuery,
  quote,
  toList,
  type WorkflowDefinition,
  type WorkflowView,
} from '@sluice/contracts';
import { Database, type Rows, statement } from '@sluice/database';
import { ConfigWatcher } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { ADMINS, DefinitionChecks } from './definition-checks.js';

const MAX_VERSIONS = 1000;

const LIST_LATEST = statement<Rows.Workflow>(
  'list_latest_workflows',
  `SELECT DISTINCT ON (name) name, version, department, definition, created_at AS "createdAt" FROM workflows
   WHERE name > $after AND definition IS NOT NULL AND coalesce(department = ANY($library), true) ORDER BY name, version DESC LIMIT $limit`,
);

/** Named definitions. A version never changes, and its number is never used again. */
@Injectable()
export class Workflows implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly watcher: ConfigWatcher;
  private configured = new Set<string>();

  constructor(
    private readonly database: Database,
    private readonly checks: DefinitionChecks,
    private readonly settings: Settings,
    log: Log,
  ) {
    this.watcher = new ConfigWatcher('workflows', settings.configPath, log, (file) => this.declare(file.workflows));
  }

  onApplicationBootstrap(): Promise<void> {
    return this.watcher.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.watcher.stop();
  }

  /** With no `department`, it stays whose it was. */
  async put(name: string, definition: WorkflowDefinition, department?: string | null): Promise<WorkflowView> {
    this.assertNotConfigured(name);
    await this.checks.check(definition, department ? { department } : ADMINS);
    return this.store(name, definition, department);
  }

  /** `name` or `name@version`. */
  async get(reference: string, library?: string[]): Promise<WorkflowView> {
    const [name, version] = reference.split('@');
    const row = await this.database.prisma.workflow.findFirst({
      where: { name, version: version === undefined ? undefined : Number(version), definition: { not: null } },
      orderBy: { version: 'desc' },
    });
    if (!row || !isInLibrary(row, library)) throw notFound('workflow', reference, 'workflow');
    return workflowView(row);
  }

  /** The latest version of each. */
  list(query: PageQuery, library?: string[]): Promise<List<WorkflowView>> {
    return inPortions(query, { portion: 10 }, (part) => this.listPortion(part, library));
  }

  private async listPortion(
    { after = '', limit }: PageQuery,
    library: string[] | undefined,
  ): Promise<List<WorkflowView>> {
    const rows = await this.database.query(LIST_LATEST, { after, limit: limit + 1, library });
    return toList(rows.map(workflowView), limit);
  }

  /** Removes all its versions. Runs keep their own copies. */
  async remove(name: string): Promise<void> {
    this.assertNotConfigured(name);
    await this.get(name);
    await this.database.prisma.workflow.updateMany({ where: { name }, data: { definition: null, department: null } });
  }

  isConfigured(name: string): boolean {
    return this.configured.has(name);
  }

  /** Adds a version, unless the latest is the same. */
  private async store(name: string, given: WorkflowDefinition, department?: string | null): Promise<WorkflowView> {
    const { workflow } = this.database.prisma;
    if (department !== undefined) await workflow.updateMany({ where: { name }, data: { department } });
    const definition = JSON.stringify(given);
    const latest = await workflow.findFirst({ where: { name }, orderBy: { version: 'desc' } });
    if (latest?.definition === definition) return workflowView(latest);
    if ((await workflow.count({ where: { name, definition: { not: null } } })) >= MAX_VERSIONS)
      throw conflict('too_many_versions', `The workflow has ${MAX_VERSIONS} versions, which is the most allowed.`);
    const [row] = await workflow.createManyAndReturn({
      data: { name, version: (latest?.version ?? 0) + 1, definition, department: department ?? latest?.department },
      skipDuplicates: true,
    });
    // With no row, someone else has just taken that number.
    return row ? workflowView(row) : this.store(name, given, department);
  }

  private async declare(workflows: Record<string, WorkflowDefinition>): Promise<void> {
    await this.checks.checkFile(this.settings.configPath ?? '', workflows);
    for (const [name, definition] of Object.entries(workflows)) await this.store(name, definition, null);
    this.configured = new Set(Object.keys(workflows));
  }

  private assertNotConfigured(name: string): void {
    if (this.configured.has(name))
      throw conflict(
        'workflow_in_config',
        `The workflow ${quote(name)} is in the configuration file. Change it there.`,
      );
  }
}

function workflowView({ name, version, department, definition, createdAt }: Rows.Workflow): WorkflowView {
  return {
    id: name,
    object: 'workflow',
    version,
    department,
    definition: JSON.parse(definition ?? '{}') as WorkflowDefinition,
    created_at: createdAt.toISOString(),
  };
}
