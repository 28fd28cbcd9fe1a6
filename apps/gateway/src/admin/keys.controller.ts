import { Body, Delete, Get, Param, Patch, Post, Query } from '@nestjs/common';
import {
  type KeyChange,
  keyChangeSchema,
  type KeyInput,
  keyInputSchema,
  type KeyQuery,
  keyQuerySchema,
  keySchema,
  type KeyView,
  type List,
  listSchema,
  newKeySchema,
  type NewKeyView,
  slugSchema,
} from '@sluice/contracts';
import { ApiKeys } from '@sluice/identity';
import { AdminController, Answers } from '../http/openapi.js';

@AdminController('keys', 'people and keys')
export class KeysController {
  constructor(private readonly keys: ApiKeys) {}

  @Post()
  @Answers('Make a key for a user. It is shown only in this answer', newKeySchema, 201)
  create(@Body({ schema: keyInputSchema }) input: KeyInput): Promise<NewKeyView> {
    return this.keys.create(input);
  }

  @Get()
  @Answers('List keys', listSchema(keySchema))
  list(@Query({ schema: keyQuerySchema }) query: KeyQuery): Promise<List<KeyView>> {
    return this.keys.list(query);
  }

  @Patch(':id')
  @Answers('Change a key', keySchema)
  change(
    @Param('id', { schema: slugSchema }) id: string,
    @Body({ schema: keyChangeSchema }) change: KeyChange,
  ): Promise<KeyView> {
    return this.keys.change(id, change);
  }

  @Delete(':id')
  @Answers('Revoke a key', keySchema)
  revoke(@Param('id', { schema: slugSchema }) id: string): Promise<KeyView> {
    return this.keys.revoke(id);
  }
}
