import { Body, Delete, Get, Injectable, Param, Put, Query } from '@nestjs/common';
import {
  asObject,
  type Deletion,
  deletionSchema,
  type List,
  listSchema,
  type PageQuery,
  pageQuerySchema,
  templateNameSchema,
  templateReferenceSchema,
  type WorkflowDefinition,
  workflowDefinitionSchema,
  workflowSchema,
  type WorkflowView,
} from '@sluice/contracts';
import { Workflows } from '@sluice/workflows';
import { z } from 'zod';
import { Audited } from '../http/access/audit-trail.js';
import { LargeList } from '../http/answers/read-turns.js';
import { AdminController, Answers, CallersController } from '../http/openapi.js';

const nameParam = { schema: templateNameSchema };
const AuditedWorkflow = Audited((find, { name = '' }) => find(Workflows).get(name));

/** What GET answers with can be sent back as it is. */
const inputSchema = z.preprocess((body) => asObject(body).definition ?? body, workflowDefinitionSchema);

/** Every caller may read the workflows. Only an admin changes them. */
@Injectable()
abstract class SharedWorkflowsController {
  constructor(protected readonly workflows: Workflows) {}

  @Get()
  @LargeList()
  @Answers('List the latest version of each workflow', listSchema(workflowSchema))
  list(@Query({ schema: pageQuerySchema }) query: PageQuery): Promise<List<WorkflowView>> {
    return this.workflows.list(query);
  }

  @Get(':name')
  @Answers('Read the latest version, or with name@version another', workflowSchema)
  get(@Param('name', { schema: templateReferenceSchema }) reference: string): Promise<WorkflowView> {
    return this.workflows.get(reference);
  }
}

@CallersController('workflows', 'Workflows')
export class CallersWorkflowsController extends SharedWorkflowsController {}

@AdminController('workflows', 'workflows')
export class AdminWorkflowsController extends SharedWorkflowsController {
  @Put(':name')
  @AuditedWorkflow
  @Answers('Create a workflow, or add a version to it', workflowSchema)
  put(
    @Param('name', nameParam) name: string,
    @Body({ schema: inputSchema }) definition: WorkflowDefinition,
  ): Promise<WorkflowView> {
    return this.workflows.put(name, definition);
  }

  @Delete(':name')
  @AuditedWorkflow
  @Answers('Remove a workflow, with all its versions. Its runs go on', deletionSchema)
  async remove(@Param('name', nameParam) name: string): Promise<Deletion> {
    await this.workflows.remove(name);
    return { id: name, object: 'workflow', deleted: true };
  }
}
