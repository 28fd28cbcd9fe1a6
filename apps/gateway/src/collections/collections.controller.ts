import { Body, Delete, Get, Header, Param, Post, Put, Query, Req, Res } from '@nestjs/common';
import { Collections, Entries } from '@sluice/collections';
import {
  type AdminCollectionQuery,
  adminCollectionQuerySchema,
  type CollectionInput,
  collectionInputSchema,
  collectionNameSchema,
  collectionSchema,
  type CollectionSearchInput,
  collectionSearchSchema,
  type CollectionView,
  type Deletion,
  deletionSchema,
  type EntriesInput,
  entriesInputSchema,
  entrySchema,
  type List,
  listSchema,
  type PageQuery,
  pageQuerySchema,
  type Reach,
  searchResultsSchema,
  type StoredEntries,
  storedEntriesSchema,
} from '@sluice/contracts';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Audited } from '../http/access/audit-trail.js';
import { CurrentReach } from '../http/access/authentication.js';
import { Allow } from '../http/access/roles.js';
import { LargeList } from '../http/answers/read-turns.js';
import { AdminController, Answers, CallersController } from '../http/openapi.js';
import { CollectionCalls } from './collection-calls.js';

/** The answer is JSON text already. */
const SendsJsonText = (): MethodDecorator => Header('content-type', 'application/json; charset=utf-8');

@CallersController('collections', 'Collections')
export class CollectionsController {
  constructor(
    private readonly collections: Collections,
    private readonly entries: Entries,
    private readonly calls: CollectionCalls,
  ) {}

  @Get()
  @Answers('List your collections and those that colleagues share, newest first', listSchema(collectionSchema))
  list(
    @Query({ schema: pageQuerySchema }) query: PageQuery,
    @Req() { caller, reach }: FastifyRequest,
  ): Promise<List<CollectionView>> {
    return this.collections.list(query, caller, reach);
  }

  @Put(':name')
  @Answers('Make a collection, or change its settings', collectionSchema)
  put(
    @Param('name', { schema: collectionNameSchema }) name: string,
    @Body({ schema: collectionInputSchema }) input: CollectionInput,
    @Req() { caller, reach }: FastifyRequest,
  ): Promise<CollectionView> {
    return this.collections.put(name, input, caller, reach);
  }

  @Get(':name')
  @Answers("Read a collection's settings and size", collectionSchema)
  get(@Param('name') name: string, @Req() { caller, reach }: FastifyRequest): Promise<CollectionView> {
    return this.collections.get(name, caller, reach);
  }

  @Delete(':name')
  @Answers('Delete a collection with its entries', deletionSchema)
  async delete(@Param('name') name: string, @Req() { caller, reach }: FastifyRequest): Promise<Deletion> {
    return this.collections.delete(await this.collections.findToChange(name, caller, reach));
  }

  @Post(':name/entries')
  @Answers('Add or replace entries. Only texts that the collection lacks are embedded', storedEntriesSchema)
  putEntries(
    @Param('name') name: string,
    @Body({ schema: entriesInputSchema }) input: EntriesInput,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<StoredEntries> {
    return this.calls.put(name, input, reply);
  }

  @Get(':name/entries')
  @LargeList()
  @SendsJsonText()
  @Answers("List a collection's entries, in the order of their ids", listSchema(entrySchema))
  listEntries(
    @Param('name') name: string,
    @Query({ schema: pageQuerySchema }) query: PageQuery,
    @Req() { caller, reach }: FastifyRequest,
  ): Promise<string> {
    return this.entries.list(name, query, caller, reach);
  }

  @Get(':name/entries/:id')
  @SendsJsonText()
  @Answers('Read an entry', entrySchema)
  getEntry(
    @Param('name') name: string,
    @Param('id') id: string,
    @Req() { caller, reach }: FastifyRequest,
  ): Promise<string> {
    return this.entries.get(name, id, caller, reach);
  }

  @Delete(':name/entries/:id')
  @Answers('Remove an entry', deletionSchema)
  deleteEntry(
    @Param('name') name: string,
    @Param('id') id: string,
    @Req() { caller, reach }: FastifyRequest,
  ): Promise<Deletion> {
    return this.entries.delete(name, id, caller, reach);
  }

  @Post(':name/search')
  @SendsJsonText()
  @Answers('Find the entries that are nearest in meaning to a query', searchResultsSchema)
  search(
    @Param('name') name: string,
    @Body({ schema: collectionSearchSchema }) input: CollectionSearchInput,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<string> {
    return this.calls.search(name, input, reply);
  }
}

@AdminController('collections', 'collections')
export class AdminCollectionsController {
  constructor(private readonly collections: Collections) {}

  @Get()
  @Allow('manager', 'member')
  @Answers('List collections without their entries, newest first', listSchema(collectionSchema))
  list(
    @Query({ schema: adminCollectionQuerySchema }) query: AdminCollectionQuery,
    @CurrentReach() reach: Reach,
  ): Promise<List<CollectionView>> {
    return this.collections.listWithin(query, reach);
  }

  @Get(':id')
  @Allow('manager', 'member')
  @Answers("Read a collection's settings and size", collectionSchema)
  get(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<CollectionView> {
    return this.collections.getWithin(id, reach);
  }

  @Delete(':id')
  @Allow('manager', 'member')
  @Audited((find, { id = '' }, reach) => find(Collections).getWithin(id, reach))
  @Answers('Delete a collection with its entries', deletionSchema)
  async delete(@Param('id') id: string, @CurrentReach() reach: Reach): Promise<Deletion> {
    return this.collections.delete(await this.collections.getWithin(id, reach));
  }
}
