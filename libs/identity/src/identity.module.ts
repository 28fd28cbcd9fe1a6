import { Module } from '@nestjs/common';
import { AdminKeys } from './admin-keys.js';
import { ApiKeys } from './api-keys.js';
import { Directory } from './directory.js';

const services = [AdminKeys, ApiKeys, Directory];

@Module({ providers: services, exports: services })
export class IdentityModule {}
