// Before any of Nest, whose own import of it the bundler may put later.
import 'reflect-metadata';
import { setFlagsFromString } from 'node:v8';
import { packageVersion } from '@sluice/config';
import { messageOf, UsageError } from '@sluice/contracts';
import { Command, CommanderError } from 'commander';
import { addAdminCommands } from './admin/admin-commands.js';
import { addCollectionCommands } from './collections/commands.js';
import { addFileCommands, addLoginCommands, addServerCommands, addUpkeepCommands } from './program.js';
import { addWorkflowCommands } from './workflows/commands.js';

/** The parser's complaint, in the form of Sluice's own. */
function asOneLine(complaint: string): string {
  const text = complaint
    .replace(/^error: /, '')
    .trim()
    .replace(/\.?\n\((.*)\)$/, '. $1')
    .replace(/(?<![.?])$/, '.');
  return `${text.charAt(0).toUpperCase()}${text.slice(1)} Add --help to see what it takes.\n`;
}

async function main(args: string[]): Promise<number> {
  const program = new Command('sluice')
    .description('A queue between your programs and OpenRouter, with hard budgets.')
    .version(packageVersion(), '-v, --version')
    .addHelpText(
      'after',
      '\nEach command has its own --help. Settings come from the environment: see docs/reference/configuration.md.',
    )
    .configureOutput({ outputError: (text, write) => write(asOneLine(text)) })
    .exitOverride();
  addServerCommands(program.commandsGroup('Serve:'));
  addLoginCommands(program.commandsGroup('Log in:'));
  addFileCommands(program.commandsGroup('Run files (with a login, or SLUICE_API_KEY and SLUICE_URL):'));
  addWorkflowCommands(program);
  addCollectionCommands(program);
  addAdminCommands(
    program.commandsGroup('Administer (with a login, a managing key in SLUICE_API_KEY, or SLUICE_ADMIN_KEY):'),
  );
  addUpkeepCommands(program.commandsGroup('Look after it:'));
  try {
    await program.parseAsync(args.length === 0 ? ['--help'] : args, { from: 'user' });
    return Number(process.exitCode ?? 0);
  } catch (error) {
    // It has printed its own message.
    if (error instanceof CommanderError) return error.exitCode;
    throw error;
  }
}

// On a machine with much memory, V8 lets garbage grow to four times the live heap before it collects.
setFlagsFromString('--heap-growing-percent=50');
// V8 would decide early on that a call's objects live long, and put them with the old ones. Each then keeps its whole call in
// memory until a full collection, which a busy process needs every two seconds.
setFlagsFromString('--no-allocation-site-pretenuring');
// Otherwise a lull of eight seconds throws away the optimised code, and the next burst costs a third more CPU.
// Other versions of Node lack the first flag, and would say so at each start.
if (/^2[45]\./.test(process.versions.node)) {
  setFlagsFromString('--no-memory-reducer-favors-memory');
  setFlagsFromString('--retain-maps-for-n-gc=100');
}

// A reader that has gone, such as `head` or a closed terminal, must not end a drain halfway.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

const status = await main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(error instanceof UsageError ? messageOf(error) : error);
  return 1;
});
// Output to a pipe may still be buffered, and a connection to a server that is down may never close.
process.stdout.write('', () => process.stderr.write('', () => process.exit(status)));
