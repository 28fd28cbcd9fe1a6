import { Body, Delete, Get, Injectable, Param, Put, Query } from '@nestjs/common';
import {
  type Deletion,
  deletionSchema,
  type List,
  listSchema,
  type PageQuery,
  pageQuerySchema,
  type TemplateInput,
  templateInputSchema,
  templateNameSchema,
  templateReferenceSchema,
  templateSchema,
  type TemplateView,
} from '@sluice/contracts';
import { Templates } from '@sluice/prompts';
import { Audited } from './http/access/audit-trail.js';
import { LargeList } from './http/answers/read-turns.js';
import { AdminController, Answers, CallersController } from './http/openapi.js';

const nameParam = { schema: templateNameSchema };
const AuditedTemplate = Audited((find, { name = '' }) => find(Templates).get(name));

/** Every caller may read the templates. Only an admin changes them. */
@Injectable()
abstract class SharedTemplatesController {
  constructor(protected readonly templates: Templates) {}

  @Get()
  @LargeList()
  @Answers('List the latest version of each template', listSchema(templateSchema))
  list(@Query({ schema: pageQuerySchema }) query: PageQuery): Promise<List<TemplateView>> {
    return this.templates.list(query);
  }

  @Get(':name')
  @Answers('Read the latest version, or with name@version another', templateSchema)
  get(@Param('name', { schema: templateReferenceSchema }) reference: string): Promise<TemplateView> {
    return this.templates.get(reference);
  }
}

@CallersController('templates', 'Templates')
export class CallersTemplatesController extends SharedTemplatesController {}

@AdminController('templates', 'routes')
export class AdminTemplatesController extends SharedTemplatesController {
  @Put(':name')
  @AuditedTemplate
  @Answers('Create a template, or add a version to it', templateSchema)
  put(
    @Param('name', nameParam) name: string,
    @Body({ schema: templateInputSchema }) input: TemplateInput,
  ): Promise<TemplateView> {
    return this.templates.put(name, input);
  }

  @Delete(':name')
  @AuditedTemplate
  @Answers('Remove a template, with all its versions', deletionSchema)
  async remove(@Param('name', nameParam) name: string): Promise<Deletion> {
    await this.templates.remove(name);
    return { id: name, object: 'template', deleted: true };
  }
}
