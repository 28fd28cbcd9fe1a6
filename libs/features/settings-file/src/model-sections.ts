import { Injectable } from '@nestjs/common';
import {
  isText,
  type JsonObject,
  modelNameSchema,
  ownerSchema,
  routeDefinitionSchema,
  templateInputSchema,
  templateNameSchema,
  validate,
  workflowDefinitionSchema,
} from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Templates } from '@sluice/prompts';
import { ModelSearch, Routes } from '@sluice/routing';
import { Workflows } from '@sluice/workflows';
import { z } from 'zod';
import { PeopleSections } from './people-sections.js';
import { allOf, type Entry, type Section, withoutDefaults } from './section.js';

const TEMPLATE: JsonObject = { department: null, description: null, body: null };
const WORKFLOW: JsonObject = { department: null, definition: null };

const workflowSchema = z.strictObject({ department: ownerSchema, definition: workflowDefinitionSchema });

/** None of these has what the configuration file declares, or the routes that Sluice comes with. */
@Injectable()
export class ModelSections {
  constructor(
    private readonly database: Database,
    private readonly people: PeopleSections,
    private readonly models: ModelSearch,
    private readonly storedRoutes: Routes,
    private readonly storedTemplates: Templates,
    private readonly storedWorkflows: Workflows,
  ) {}

  readonly routes: Section = {
    read: async () => {
      const rows = await this.database.prisma.route.findMany({ where: { source: 'api' } });
      return rows.map(({ name, definition }): Entry => {
        const stored = JSON.parse(definition) as JsonObject;
        return [name, routeDefinitionSchema.safeParse(stored).data ?? stored];
      });
    },
    check: (id, given) => [validate(modelNameSchema, id), validate(routeDefinitionSchema, given)],
    put: (id, value, { isPlan, lists }) => {
      const route = validate(routeDefinitionSchema, value);
      const isBudgetUnwritten = isPlan && lists('budgets', route.shadow?.budget ?? '');
      return this.storedRoutes.put(id, isBudgetUnwritten ? { ...route, shadow: undefined } : route);
    },
    remove: (id) => this.storedRoutes.remove(id),
    // A shadow names a budget, which may be new.
    needsHoldsOut: (value) => value?.shadow !== undefined,
  };

  readonly templates: Section = {
    read: async () => this.entriesOf(await allOf((query) => this.storedTemplates.list(query)), TEMPLATE),
    check: (id, given) => [
      validate(templateNameSchema, id),
      withoutDefaults(validate(templateInputSchema, given), TEMPLATE),
    ],
    put: async (id, value, { warn, lists }) => {
      const input = validate(templateInputSchema, { ...TEMPLATE, ...value });
      const { model } = input.body;
      if (isText(model) && !model.includes('{{') && !lists('routes', model))
        this.models.warningsFor([model]).forEach(warn);
      if (input.department) await this.people.assertOpen(input.department);
      return this.storedTemplates.put(id, input);
    },
    remove: (id) => this.storedTemplates.remove(id),
  };

  readonly workflows: Section = {
    read: async () => {
      const all = await allOf((query) => this.storedWorkflows.list(query));
      return this.entriesOf(
        all.filter(({ id }) => !this.storedWorkflows.isConfigured(id)),
        WORKFLOW,
      );
    },
    check: (id, given) => [
      validate(templateNameSchema, id),
      withoutDefaults(validate(workflowSchema, given), WORKFLOW),
    ],
    put: async (id, value) => {
      const { definition, department = null } = validate(workflowSchema, value);
      if (department) await this.people.assertOpen(department);
      return this.storedWorkflows.put(id, definition, department);
    },
    remove: (id) => this.storedWorkflows.remove(id),
  };

  private async entriesOf(views: { id: string; department: string | null }[], defaults: JsonObject): Promise<Entry[]> {
    const isKept = await this.people.keeper();
    const kept = views.filter(({ department }) => department === null || isKept('department', department));
    return kept.map((view): Entry => [view.id, withoutDefaults(view, defaults)]);
  }
}
