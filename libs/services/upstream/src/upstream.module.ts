import { Module } from '@nestjs/common';
import { BatchService } from './batches/batch-service.js';
import { OpenRouterSignIn } from './keys/key-sign-in.js';
import { UpstreamClient } from './upstream-client.js';
import { UpstreamKeys } from './keys/upstream-keys.js';

@Module({
  providers: [BatchService, OpenRouterSignIn, UpstreamClient, UpstreamKeys],
  exports: [BatchService, OpenRouterSignIn, UpstreamClient, UpstreamKeys],
})
export class UpstreamModule {}
