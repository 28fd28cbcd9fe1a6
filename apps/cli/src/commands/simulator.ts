import { Environment } from '@sluice/config';
import { listen } from '@sluice/runtime';
import { Simulator } from '@sluice/simulator';
import { stopRequested } from '../lifetime.js';

export async function simulator({ port: given, ...settings }: { port?: number }): Promise<number> {
  const env = new Environment(process.env);
  const instance = new Simulator(settings);
  const port = given ?? env.integer('SLUICE_PORT', 8090, 0, 65_535);
  const url = await listen(instance.server, env.text('SLUICE_HOST') ?? '127.0.0.1', port);
  console.log(`The simulator is listening on ${url}\nUse it with OPENROUTER_BASE_URL=${url}/api/v1`);
  await stopRequested();
  await instance.stop();
  return 0;
}
