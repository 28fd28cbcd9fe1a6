import { Module } from '@nestjs/common';
import { FilesModule } from '@sluice/files';
import { IdentityModule } from '@sluice/identity';
import { JobsModule } from '@sluice/jobs';
import { PromptsModule } from '@sluice/prompts';
import { RoutingModule } from '@sluice/routing';
import { QueueModule } from '@sluice/runtime/queue';
import { Collections } from './collections.js';
import { Embedders } from './embedders.js';
import { EmbeddingJobs } from './entries/embedding-jobs.js';
import { Entries } from './entries/entries.js';
import { EntryStore } from './entries/entry-store.js';
import { EntryWrites } from './entries/entry-writes.js';
import { CollectionSearch } from './search/collection-search.js';
import { Pgvector } from './search/pgvector.js';
import { VectorScans } from './search/vector-scans.js';
import { Turns } from './turns.js';
import { CollectionDriver } from './upkeep/collection-driver.js';

const services = [Collections, CollectionSearch, EmbeddingJobs, Entries, EntryWrites, Pgvector];

@Module({
  imports: [FilesModule, IdentityModule, JobsModule, PromptsModule, QueueModule, RoutingModule],
  providers: [...services, Embedders, EntryStore, Turns, VectorScans],
  exports: services,
})
export class CollectionsModule {}

/** For a process that indexes and removes collections. */
@Module({ imports: [CollectionsModule], providers: [CollectionDriver] })
export class CollectionUpkeepModule {}
