import type { Command } from 'commander';
import { addBudgets, addUsage } from './money-commands.js';
import { addDepartments, addKeys, addPeople } from './people-commands.js';
import { addBatches, addJobs, addModels } from './work-commands.js';

export function addAdminCommands(program: Command): void {
  addPeople(program.command('people').alias('users').description('List, invite and change users'));
  addDepartments(program.command('departments').description('List and add departments'));
  addKeys(program.command('keys').description('List, make, rotate and revoke keys'));
  addBudgets(program.command('budgets').description('List and set limits, and decide requests for more'));
  addUsage(program.command('usage').description('Sum calls, tokens and cost, by default for this month'));
  addModels(program.command('models [words...]').description('Search the models, with their prices'));
  addJobs(program.command('jobs').description('Search and cancel jobs'));
  addBatches(program.command('batches').description('List and steer batches'));
}
