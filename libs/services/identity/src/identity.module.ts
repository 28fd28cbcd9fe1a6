import { Module } from '@nestjs/common';
import { AdminKeys } from './admin-keys.js';
import { ApiKeys } from './api-keys.js';
import { Directory } from './directory.js';
import { Policies } from './policies.js';
import { KeyHolders } from './key-holders.js';
import { TokenKeys } from './token-keys.js';
import { Grants } from './grants.js';

const services = [AdminKeys, ApiKeys, Directory, Grants, KeyHolders, Policies, TokenKeys];

@Module({ providers: services, exports: services })
export class IdentityModule {}
