import { Body, Delete, Get, Injectable, Param, Put, Query, Req } from '@nestjs/common';
import {
  asObject,
  type Deletion,
  deletionSchema,
  libraryOf,
  type List,
  listSchema,
  ownerSchema,
  type PageQuery,
  pageQuerySchema,
  type Reach,
  templateNameSchema,
  templateReferenceSchema,
  validate,
  type WorkflowDefinition,
  workflowDefinitionSchema,
  workflowSchema,
  type WorkflowView,
} from '@sluice/contracts';
import { Workflows } from '@sluice/workflows';
import { z } from 'zod';
import { LibraryRights } from '@sluice/access';
import { type FastifyRequest } from 'fastify';
import { Audited } from '../http/access/audit-trail.js';
import { LargeList } from '../http/answers/read-turns.js';
import { AdminController, Answers, CallersController } from '../http/openapi.js';
import { CurrentReach } from '../http/access/authentication.js';
import { Allow } from '../http/access/roles.js';

const nameParam = { schema: templateNameSchema };
const AuditedWorkflow = Audited((find, { name = '' }) => find(Workflows).get(name));

/** What GET answers with can be sent back as it is. */
const inputSchema = z.preprocess((body) => asObject(body).definition ?? body, workflowDefinitionSchema);

/** A caller may read the workflows of their department, and those that are everyone's. */
@Injectable()
abstract class SharedWorkflowsController {
  constructor(
    protected readonly workflows: Workflows,
    protected readonly rights: LibraryRights,
  ) {}

  @Get()
  @Allow('manager')
  @LargeList()
  @Answers('List the latest version of each workflow', listSchema(workflowSchema))
  list(
    @Query({ schema: pageQuerySchema }) query: PageQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<WorkflowView>> {
    return this.workflows.list(query, libraryOf(reach));
  }

  @Get(':name')
  @Allow('manager')
  @Answers('Read the latest version, or with name@version another', workflowSchema)
  get(
    @Param('name', { schema: templateReferenceSchema }) reference: string,
    @CurrentReach() reach: Reach,
  ): Promise<WorkflowView> {
    return this.workflows.get(reference, libraryOf(reach));
  }
}

@CallersController('workflows', 'Workflows')
export class CallersWorkflowsController extends SharedWorkflowsController {}

@AdminController('workflows', 'workflows')
export class AdminWorkflowsController extends SharedWorkflowsController {
  @Put(':name')
  @Allow('manager')
  @AuditedWorkflow
  @Answers('Create a workflow, or add a version to it', workflowSchema)
  async put(
    @Param('name', nameParam) name: string,
    @Body({ schema: inputSchema }) definition: WorkflowDefinition,
    @Query({ schema: z.object({ department: ownerSchema }) }) query: { department?: string | null },
    @Req() { body, reach }: FastifyRequest,
  ): Promise<WorkflowView> {
    const { department: beside, definition: inner } = asObject(body);
    const wanted = {
      department: query.department ?? validate(ownerSchema, inner ? beside : undefined, 'department'),
      content: definition,
    };
    return this.workflows.put(
      name,
      definition,
      await this.rights.assertMaySave(this.workflows.get(name), wanted, reach),
    );
  }

  @Delete(':name')
  @Allow('manager')
  @AuditedWorkflow
  @Answers('Remove a workflow, with all its versions. Its runs go on', deletionSchema)
  async remove(@Param('name', nameParam) name: string, @CurrentReach() reach: Reach): Promise<Deletion> {
    this.rights.assertMayChange(await this.workflows.get(name, libraryOf(reach)), reach);
    await this.workflows.remove(name);
    return { id: name, object: 'workflow', deleted: true };
  }
}
