import { Module } from '@nestjs/common';
import { Budgets } from './budgets.js';
import { Ledger } from './ledger.js';
import { Standings } from './standings.js';

const services = [Budgets, Ledger, Standings];

@Module({ providers: services, exports: services })
export class BudgetsModule {}
