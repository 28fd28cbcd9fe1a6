import { Get, Param } from '@nestjs/common';
import { ApiExcludeEndpoint } from '@nestjs/swagger';
import { type List, listSchema, modelSchema, type ModelView, notFound, toList } from '@sluice/contracts';
import { Planner } from '@sluice/routing';
import { Answers, CallersController } from '../http/openapi.js';

@CallersController('models', 'Calls')
export class ModelsController {
  constructor(private readonly planner: Planner) {}

  @Get()
  @Answers('List the routes and models that can be asked for', listSchema(modelSchema))
  async list(): Promise<List<ModelView>> {
    return toList(await this.planner.models());
  }

  @Get(':id')
  @Answers('Read one route or model', modelSchema)
  async get(@Param('id') id: string): Promise<ModelView> {
    const model = (await this.planner.models()).find((candidate) => candidate.id === id);
    if (!model) throw notFound('model', id);
    return model;
  }

  /** Some clients do not escape the slash in a model's id. */
  @Get(':author/:name')
  @ApiExcludeEndpoint()
  getUnescaped(@Param('author') author: string, @Param('name') name: string): Promise<ModelView> {
    return this.get(`${author}/${name}`);
  }
}
