import { Body, Delete, Get, Injectable, Param, Put, Query } from '@nestjs/common';
import {
  type Deletion,
  deletionSchema,
  libraryOf,
  type List,
  listSchema,
  orView,
  type PageQuery,
  pageQuerySchema,
  type Reach,
  type TemplateInput,
  templateInputSchema,
  templateNameSchema,
  templateReferenceSchema,
  templateSchema,
  type TemplateView,
  withWarnings,
} from '@sluice/contracts';
import { Templates } from '@sluice/prompts';
import { LibraryRights } from '@sluice/access';
import { ModelSearch } from '@sluice/routing';
import { Audited } from './http/access/audit-trail.js';
import { LargeList } from './http/answers/read-turns.js';
import { AdminController, Answers, CallersController } from './http/openapi.js';
import { CurrentReach } from './http/access/authentication.js';
import { Allow } from './http/access/roles.js';

const nameParam = { schema: templateNameSchema };
const AuditedTemplate = Audited((find, { name = '' }) => find(Templates).get(name));

/** A caller may read the templates of their department, and those that are everyone's. */
@Injectable()
abstract class SharedTemplatesController {
  constructor(
    protected readonly templates: Templates,
    protected readonly rights: LibraryRights,
    protected readonly models: ModelSearch,
  ) {}

  @Get()
  @Allow('manager', 'member')
  @LargeList()
  @Answers('List the latest version of each template', listSchema(templateSchema))
  list(
    @Query({ schema: pageQuerySchema }) query: PageQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<TemplateView>> {
    return this.templates.list(query, libraryOf(reach));
  }

  @Get(':name')
  @Allow('manager', 'member')
  @Answers('Read the latest version, or with name@version another', templateSchema)
  get(
    @Param('name', { schema: templateReferenceSchema }) reference: string,
    @CurrentReach() reach: Reach,
  ): Promise<TemplateView> {
    return this.templates.get(reference, libraryOf(reach));
  }
}

@CallersController('templates', 'Templates')
export class CallersTemplatesController extends SharedTemplatesController {}

@AdminController('templates', 'routes')
export class AdminTemplatesController extends SharedTemplatesController {
  @Get(':name/versions')
  @Allow('manager', 'member')
  @LargeList()
  @Answers("List a template's versions, newest first. Each has the id name@version", listSchema(templateSchema))
  versions(
    @Param('name', nameParam) name: string,
    @Query({ schema: pageQuerySchema }) query: PageQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<TemplateView>> {
    return this.templates.versions(name, query, libraryOf(reach));
  }

  @Put(':name')
  @Allow('manager')
  @AuditedTemplate
  @Answers('Create a template, or add a version to it', templateSchema)
  async put(
    @Param('name', nameParam) name: string,
    @Body({ schema: orView(templateInputSchema, templateInputSchema, templateSchema) }) input: TemplateInput,
    @CurrentReach() reach: Reach,
  ): Promise<TemplateView> {
    const wanted = { department: input.department, content: input.body };
    const department = await this.rights.assertMaySave(this.templates.get(name), wanted, reach);
    const saved = await this.templates.put(name, { ...input, department });
    return withWarnings(saved, this.models.warningsForModel(input.body.model));
  }

  @Delete(':name')
  @Allow('manager')
  @AuditedTemplate
  @Answers('Remove a template, with all its versions', deletionSchema)
  async remove(@Param('name', nameParam) name: string, @CurrentReach() reach: Reach): Promise<Deletion> {
    this.rights.assertMayChange(await this.templates.get(name, libraryOf(reach)), reach);
    await this.templates.remove(name);
    return { id: name, object: 'template', deleted: true };
  }
}
