import { setTimeout as sleep } from 'node:timers/promises';
import { isText, type StepSummary, UsageError, type WorkflowDefinition } from '@sluice/contracts';
import { dollars } from '../run/progress.js';
import { type OutputFile, writeOutput } from './output-file.js';
import { isAtCap, type RunsApi } from './runs-api.js';
import { AGENT_ROOM, briefTroubles, hasAgentsLeft, troublesOf } from './troubles.js';
import { plain, waitText } from './waits.js';

const POLL_SECONDS = 0.3;
const POLL_FOR_INPUT_MS = 1000;

function describe(name: string, step: StepSummary): string {
  const { status, items, reused, cost_usd: cost, error } = step;
  const facts = [
    status.replaceAll('_', ' '),
    items && `${items.done}/${items.total}`,
    ...briefTroubles([step]),
    reused > 0 && `${reused} reused`,
    Number(cost) > 0 && dollars(cost),
  ];
  return `${name}: ${facts.filter(Boolean).join(', ')}${error && status !== 'failed' ? ` (${plain(error.message)})` : ''}`;
}

/** Progress goes to standard error, and the output alone to standard output. */
export async function followRun(
  api: RunsApi,
  id: string,
  file: OutputFile | undefined,
  definition?: WorkflowDefinition,
): Promise<number> {
  const again = `sluice workflow follow ${id}${file ? ` --out ${/^[\w./-]+$/.test(file.path) ? file.path : 'FILE'}` : ''}`;
  process.on('SIGINT', () => {
    console.error(
      `\nStopped. The run goes on: "${again}" follows it again, and "sluice workflow cancel ${id}" ends it.`,
    );
    console.error('Repeating "sluice workflow run" would start a second run, which pays and acts again.');
    process.exit(130);
  });
  const said = new Map<string, string>();
  const say = (topic: string, text: string): void => {
    if (said.get(topic) !== text) console.error(text);
    said.set(topic, text);
  };

  // A step's summary stays the same when one of its waits gives way to the next.
  const sayWaits = async (name: string, { kind, items }: StepSummary): Promise<void> => {
    const { schema, waits } = await api.step(id, name, { isFollowing: true });
    // Without its round, a command that comes late would answer the next question.
    const namesRound = kind === 'agent' || !definition || definition.steps[name]?.repeat !== undefined;
    const place = { runId: id, step: name, namesIndex: items !== null, namesRound };
    for (const wait of waits)
      say(`${name} ${wait.index} ${wait.round}`, waitText({ ...wait, schema: wait.schema ?? schema }, place));
  };

  let run = await api.getExactly(id, 0);
  for (; ; run = await api.getExactly(id, POLL_SECONDS)) {
    for (const [name, step] of Object.entries(run.steps)) {
      if (step.status !== 'pending') say(name, describe(name, step));
      if (step.status === 'waiting_for_input') await sayWaits(name, step);
    }
    if (run.waiting && !['running', 'turn', 'input', 'finalizing'].includes(run.waiting.reason))
      say('', run.waiting.message);
    if (run.finished_at ?? isAtCap(run)) break;
    if (Object.values(run.steps).some(({ status }) => status === 'waiting_for_input')) await sleep(POLL_FOR_INPUT_MS);
  }

  if (run.status === 'succeeded' && file) {
    if (run.output_erased)
      throw new UsageError(`The output of ${id} has been erased, so ${file.path} was not written.`);
    await writeOutput(run.outputJson, file);
    console.log(`The output is in ${file.path}`);
  } else if (run.status === 'succeeded')
    console.log(isText(run.output) ? plain(run.output) : JSON.stringify(run.output, null, 2));
  const failure =
    run.error &&
    ` at ${run.error.step ?? 'its end'}: ${plain(run.error.message)} To reuse what was answered, add --rerun ${id}`;
  console.error(
    run.finished_at
      ? `The run has ${run.status === 'cancelled' ? 'been cancelled' : run.status}, for ${dollars(run.cost_usd)}${failure ? `,${failure}` : '.'}`
      : `The run has reached its cap. To go on: ${again} --max-cost USD`,
  );
  if (!run.finished_at && hasAgentsLeft(run)) console.error(AGENT_ROOM);
  for (const sentence of troublesOf([run])) console.error(sentence);
  return run.status === 'succeeded' ? 0 : 1;
}
