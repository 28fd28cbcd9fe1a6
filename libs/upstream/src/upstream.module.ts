import { Module } from '@nestjs/common';
import { UpstreamClient } from './upstream-client.js';
import { UpstreamKeys } from './upstream-keys.js';

@Module({ providers: [UpstreamClient, UpstreamKeys], exports: [UpstreamClient, UpstreamKeys] })
export class UpstreamModule {}
