import { Module } from '@nestjs/common';
import { UpstreamModule } from '@sluice/upstream';
import { Catalogue } from './catalogue.js';
import { Planner } from './planner.js';
import { Routes } from './routes.js';

const services = [Catalogue, Planner, Routes];

@Module({ imports: [UpstreamModule], providers: services, exports: services })
export class RoutingModule {}
