import { readConfigFile, type Settings } from '@sluice/config';
import { Helpers } from '@sluice/runtime';

/** Throws for the faults of a configuration file that pass its schema, and would still stop a gateway's start. */
export async function checkConfigFile({ configPath, helpers: count, serviceVariables }: Settings): Promise<void> {
  const { services, workflows } = readConfigFile(configPath);
  serviceVariables.fillIn(services);
  if (configPath === undefined || Object.keys(workflows).length === 0) return;
  const { DefinitionChecks, Graphs } = await import('@sluice/workflows');
  const { OutputValidation } = await import('@sluice/prompts/validation');
  const helpers = new Helpers(count);
  try {
    await new DefinitionChecks(new Graphs(helpers), new OutputValidation(helpers)).checkFile(configPath, workflows);
  } finally {
    helpers.close();
  }
}
