import { DOUBT_KINDS, MAX_SHEET_ROWS, parseUsd, UsageError } from '@sluice/contracts';
import { type Command, InvalidArgumentError } from 'commander';
import type { CompareFlags } from './compare/flags.js';
import { deadline, doubtKinds, parameter } from './run/flags.js';
import type { RunFlags } from './run/run.js';

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

/** A list can also be given by repeating its flag. */
function joined(text: string, earlier: string | undefined): string {
  return earlier === undefined ? text : `${earlier},${text}`;
}

export function usdAmount(text: string): string {
  if (parseUsd(text) === undefined) throw new UsageError('--max-cost must be US dollars, such as 2.50.');
  return text;
}

/** A command's code is loaded only when it runs, so that a small one does not wait for the servers'. It gives the exit status. */
export function runs<Given extends unknown[]>(
  command: (...given: Given) => Promise<number>,
): (...given: Given) => Promise<void> {
  return async (...given) => {
    process.exitCode = await command(...given);
  };
}

export function addServerCommands(program: Command): void {
  program
    .command('start')
    .description('Run everything in one process, on an embedded Postgres unless DATABASE_URL is set')
    .action(runs(async () => (await import('./commands/start.js')).start()));
  program
    .command('demo')
    .summary('Start on the simulator, with traffic to look at in the console')
    .description(
      'Start on the simulator, with traffic to look at in the console. Its data goes to SLUICE_DATA_DIR, or else .sluice-demo.',
    )
    .action(runs(async () => (await import('./demo/demo.js')).demo()));
  program
    .command('gateway')
    .description('Run the HTTP API; needs DATABASE_URL and REDIS_URL')
    .action(runs(async () => (await import('./commands/roles.js')).gateway()));
  program
    .command('worker')
    .description('Run jobs; needs DATABASE_URL and REDIS_URL')
    .option('--pool <a,b>', 'realtime, standard or batch (default: all)', (list, earlier: string[] | undefined) => [
      ...(earlier ?? []),
      list,
    ])
    .action(runs(async ({ pool }: { pool?: string[] }) => (await import('./commands/roles.js')).worker(pool)));
  const ms = wholeNumber(0, 86_400_000);
  const count = wholeNumber(0, 1_000_000);
  program
    .command('simulator')
    .description('Run a stand-in for OpenRouter')
    .option('--port <n>', '(default: SLUICE_PORT, or 8090)', wholeNumber(0, 65_535))
    .option('--latency-ms <n>', 'Wait before each answer', ms)
    .option('--chunk-delay-ms <n>', "Wait between a stream's chunks", ms)
    .option('--thinking-ms <n>', 'Think before each answer, sending keep-alives', ms)
    .option('--keep-alive-ms <n>', 'Time between those', ms, 5000)
    .option('--output-tokens <n>', 'Make answers this long', count)
    .option('--requests-per-second <n>', 'Answer 429 above this', count)
    .option('--max-concurrent <n>', 'Answer 429 above this', count)
    .option('--failure-percent <n>', 'Fail this share of calls, in assorted ways', wholeNumber(0, 100))
    .action(runs(async (flags: { port?: number }) => (await import('./commands/simulator.js')).simulator(flags)));
}

function repeated(one: string, earlier: string[] | undefined): string[] {
  return [...(earlier ?? []), one];
}

function points(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text) && Number(text) >= 0.5 && Number(text) <= 25) return Number(text);
  throw new InvalidArgumentError('It must be percentage points from 0.5 to 25, such as 5.');
}

/** With `repeatsWording`, every --prompt, --system and --template counts, and not only the last. */
function fileCommand(program: Command, name: string, repeatsWording = false): Command {
  const wording = (one: string, earlier: string | string[] | undefined): string | string[] =>
    repeatsWording ? [earlier ?? [], one].flat() : one;
  return program
    .command(name)
    .argument('<file>', "A CSV, an XLSX, JSONL in OpenAI's batch format, or a folder of PDFs, images and texts")
    .option('--prompt <text>', "For a sheet with no prompt column, such as 'Summarise: {{text}}'", wording)
    .option('--system <text>', 'Instructions that go before each prompt', wording)
    .option(
      '--template <name[@n]>',
      "A stored template, whose variables are a sheet's columns or a JSONL's fields",
      wording,
    )
    .option('--schema <file>', 'For a sheet: a JSON Schema, each of whose properties becomes a column')
    .option('--max-tokens <n>', 'For a sheet: the longest answer', wholeNumber(1, 10_000_000))
    .option('--param <name=value>', 'A field of each request, such as temperature=0. It can be repeated', parameter)
    .option('--embeddings', "For a sheet: embed each row's prompt, instead of answering it")
    .option('--attach <column>', 'For a sheet: send the file that this column names. It can be repeated', repeated)
    .option('--sheet <name>', "A workbook's sheet (default: the first that has the prompt's columns)")
    .option(
      '--header-line <n>',
      "The row with the columns' names (default: it is found)",
      wholeNumber(1, MAX_SHEET_ROWS),
    )
    .option('--leave-out <kinds>', `Rows of a sheet not to run: ${DOUBT_KINDS.join(', ')}`, doubtKinds)
    .option('--encoding <name>', 'For a file in a legacy encoding, such as windows-1252')
    .option('--limit <n>', 'Only the first requests', wholeNumber(1, 10_000_000));
}

export function addFileCommands(program: Command): void {
  fileCommand(program, 'run')
    .description('Run a spreadsheet, a folder or a batch file, and write its results')
    .option('--model <name>', "For a sheet; in a JSONL it replaces each line's model")
    .option('--out <file>', 'Where the results go (default: beside the file). Earlier results there are kept as a copy')
    .option('--max-cost <usd>', 'Spend no more than this. With --workflow, each row gets an equal share', usdAmount)
    .option('--workflow <name|file>', "Start a run for each row, with the row's cells as its input")
    .option('--economy', "Pay about half, and wait up to a day for the upstream's batch service")
    .option('--by <time>', "Finish by 07:00 or '2027-03-31 07:00', at the economy price where time allows", (text) =>
      deadline(text),
    )
    .option('--reuse', 'Keep the answers that a sheet has, and take your earlier answers to the same requests')
    .option('--validate', 'Fail a line whose answer is off its schema, cut off or empty (the default for a sheet)')
    .option('--no-validate', 'Keep whatever the model wrote')
    .option('--restart', 'Cancel the unfinished batch for these results, and start anew')
    .option('--dry-run', 'Only check the file, and estimate its cost in both lanes')
    .option('--sample <n>', 'With --dry-run: run and pay for this many, to measure cost and time', wholeNumber(2, 200))
    .action(
      runs(async (path: string, flags: RunFlags) =>
        flags.workflow === undefined
          ? (await import('./run/run.js')).run(path, flags)
          : (await import('./workflows/sheet-runs.js')).runSheet(path, flags.workflow, flags),
      ),
    );
  fileCommand(program, 'compare', true)
    .summary('Run the same inputs on several models or prompts, and say whether each is as good as the first')
    .description(
      'Run the same inputs on several candidates, and say whether each is as good as the first. To compare wordings, repeat --prompt, --system or --template.',
    )
    .requiredOption('--models <a,b>', 'Routes or models. The first is the baseline', joined)
    .option('--providers <a,b|all>', 'Compare the providers of one model instead', joined)
    .option(
      '--expected <column>',
      "The column with the right answers. Repeat it for several of a schema's fields",
      repeated,
    )
    .option('--judge <model>', "The model that compares prose (default: the baseline's)")
    .option('--margin <points>', 'How much worse a candidate may be, and still be as good (default: 5)', points)
    .option('--out <file>', 'Where all the answers go (default: beside the file)')
    .option('--json', 'Print the report as JSON')
    .option('--max-cost <usd>', 'Spend no more than this', usdAmount)
    .option('--economy', "Pay about half, and wait up to a day for the upstream's batch service")
    .option('--dry-run', 'Only check the file, and estimate the cost')
    .option('--no-reuse', 'Pay for every call, and take no earlier answer')
    .option('--restart', 'Cancel the unfinished trial for these results, and start anew')
    .option('--concurrency <n>', 'Calls at once (default: 8, or with --economy all)', wholeNumber(1, 256))
    .option('--timeout-seconds <n>', 'For each call (default: 120, or with --economy none)', wholeNumber(1, 1200))
    .action(
      runs(async (path: string, flags: CompareFlags) => (await import('./compare/compare.js')).compare(path, flags)),
    );
}

export function addLoginCommands(program: Command): void {
  const load = (): Promise<typeof import('./login/login.js')> => import('./login/login.js');
  program
    .command('login [url]')
    .description('Let this computer call as you, by approving a code in the console')
    .option('--manage', 'Also let it use the admin commands, in your role')
    .option('--limit <usd>', "The most that it may spend in a day, or none (default: the last login's)")
    .action(
      runs(async (url: string | undefined, flags: { manage?: boolean; limit?: string }) =>
        (await load()).login(url, flags),
      ),
    );
  program
    .command('token')
    .description("Print a token that lasts an hour, for a coding agent's key helper")
    .option('--manage', 'One for the admin API too')
    .action(runs(async (flags: { manage?: boolean }) => (await load()).token(flags)));
  program
    .command('logout')
    .description('End the login, and its tokens')
    .action(runs(async () => (await load()).logout()));
}

export function addUpkeepCommands(program: Command): void {
  program
    .command('migrate')
    .description('Bring the database up to this version')
    .action(runs(async () => (await import('./commands/database.js')).migrateDatabase()));
  program
    .command('doctor')
    .description('Check the settings, and all that Sluice connects to')
    .option('--live', 'Also make real calls to OpenRouter, for at most one cent')
    .option('--model <name>', 'The model for those (default: openai/gpt-4o-mini)')
    .action(
      runs(async (flags: { live?: boolean; model?: string }) => (await import('./doctor/doctor.js')).doctor(flags)),
    );
  program
    .command('ledger')
    .description('Check the books')
    .command('verify')
    .description('Check that balances, holds and the ledger agree')
    .action(runs(async () => (await import('./commands/database.js')).ledger()));
  program
    .command('openapi')
    .description("Print the API's description")
    .action(runs(async () => (await import('./commands/openapi.js')).openapi()));
}
