import type { Command } from 'commander';
import { runs } from '../program.js';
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
  addJobs(program.command('jobs').description('Search, show, cancel and retry jobs'));
  addBatches(program.command('batches').description('List and steer batches'));
  program
    .command('statement <month>')
    .description('Close a month such as 2026-12: its cost by department, cost centre and upstream')
    .option('--out <file>', 'Write a .csv or .xlsx file')
    .option('--csv', 'Print CSV')
    .option('--json', 'Print JSON, as the admin API gives it')
    .action(runs(async (month: string, flags: object) => (await import('./statement.js')).statement(month, flags)));
  program
    .command('export')
    .description('Print the settings as YAML, with no secrets, for keeping in git')
    .action(runs(async () => (await import('./settings.js')).exportSettings()));
  program
    .command('apply <file>')
    .description('Make the settings those of such a file: all of it, or nothing')
    .option('--dry-run', 'Only show the plan. The exit status is 2 if something would change')
    .option('--prune', "Also remove what the file's sections leave out")
    .action(runs(async (path: string, flags: object) => (await import('./settings.js')).apply(path, flags)));
  program
    .command('after-restore <logs...>')
    .description("Repeat the revocations and erasures in the gateways' logs, which a restore has undone")
    .action(runs(async (paths: string[]) => (await import('./after-restore.js')).afterRestore(paths)));
}
