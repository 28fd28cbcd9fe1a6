import { Module } from '@nestjs/common';
import { AdminKeys } from './admin-keys.js';
import { ApiKeys } from './api-keys.js';
import { Directory } from './directory.js';
import { Policies } from './policies.js';

const services = [AdminKeys, ApiKeys, Directory, Policies];

@Module({ providers: services, exports: services })
export class IdentityModule {}
