import type { Command } from 'commander';
import { runs, wholeNumber } from '../program.js';
import type { AddFlags } from './add.js';

export function addCollectionCommands(program: Command): void {
  const load = (): Promise<typeof import('./collections.js')> => import('./collections.js');
  const collections = program.command('collections').description('Fill and search collections of texts');
  collections
    .command('add <folder>')
    .description("Add a folder's text files and PDFs, cut into parts. Only what has changed is embedded again")
    .option('--name <name>', "The collection (default: the folder's name)")
    .option('--model <name>', "The embedding model (default: the collection's, or openai/text-embedding-3-small)")
    .option('--shared', 'Let your whole department search and read it')
    .option('--no-shared', 'Keep it to yourself again')
    .option('--prune', 'Remove the parts of files that are not in the folder')
    .action(runs(async (folder: string, flags: AddFlags) => (await import('./add.js')).add(folder, flags)));
  collections
    .command('list')
    .description('List your collections, and those that colleagues share')
    .option('--json', 'Print JSON')
    .action(runs(async (flags: { json?: boolean }) => (await load()).list(flags)));
  collections
    .command('search <name> <query...>')
    .description('Print the entries that are nearest in meaning')
    .option('--limit <n>', 'How many', wholeNumber(1, 100), 5)
    .option('--json', 'Print JSON')
    .action(
      runs(async (name: string, words: string[], flags: { limit: number; json?: boolean }) =>
        (await load()).search(name, words.join(' '), flags),
      ),
    );
  collections
    .command('remove <name>')
    .description('Delete a collection with its entries')
    .action(runs(async (name: string) => (await load()).remove(name)));
}
