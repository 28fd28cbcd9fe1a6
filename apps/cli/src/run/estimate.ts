import { type EstimateView, type LaneEstimates, MAX_WINDOW_SECONDS, UsageError } from '@sluice/contracts';
import type { Api } from './api.js';
import type { Terms } from './bookmark.js';
import { faultsIn, type Prepared } from './prepared.js';
import { dollars, duration } from './progress.js';

/** Refuses what could not run, and passes on the gateway's warnings. */
export async function check(
  api: Api,
  prepared: Prepared,
  fileId: string,
  terms: Terms,
  sample?: number,
): Promise<EstimateView> {
  const leftSeconds = terms.finishBySeconds === undefined ? 1 : terms.finishBySeconds - Date.now() / 1000;
  if (leftSeconds <= 0 || leftSeconds > MAX_WINDOW_SECONDS)
    throw new UsageError(`--by must be a time within the next ${MAX_WINDOW_SECONDS / 86_400} days.`);
  const estimate = await api.estimate(fileId, prepared.input.endpoint, terms, sample);
  if (estimate.errors) throw faultsIn(prepared, estimate.errors.data);
  for (const { message } of estimate.warnings) console.error(message);
  return estimate;
}

export async function dryRun(api: Api, prepared: Prepared, terms: Terms, sample: number | undefined): Promise<void> {
  const fileId = await prepared.upload();
  // First, since an interrupted sample is paid for too.
  if (sample !== undefined) prepared.sampleNote.write(fileId);
  const isNoted = prepared.sampleNote.readFileId() === fileId;
  if (sample !== undefined) console.error(`Running a sample of up to ${sample} requests, which is paid for.`);
  const estimate = await check(api, prepared, fileId, terms, sample).finally(async () => {
    // A file that cannot be removed expires by itself.
    if (!isNoted) await api.removeFile(fileId).catch(() => undefined);
  });
  const { requests, reused, cached, sampled_usd: sampled, worst_case_usd: worst, lanes } = estimate;
  const likely = sampled?.likely ?? estimate.likely_usd;
  const ran = estimate.sample ? 'Only the sample was run.' : 'Nothing was run.';
  console.log(`Requests: ${requests}. Likely cost: ${dollars(likely)}. Worst case: ${dollars(worst)}. ${ran}`);
  if (reused + cached > 0) console.log(`Answered before, and so free: ${reused + cached}.`);
  console.log(compareLanes(lanes, requests, sampled ? 'Unmeasured' : 'Likely'));
  for (const line of describeSample(estimate, isNoted)) if (line) console.log(line);
}

function describeSample(
  { sample, sampled_usd: usd, sampled_seconds: seconds }: EstimateView,
  isNoted: boolean,
): (string | false | null | undefined)[] {
  if (!sample) return [];
  const { requests, failed, cut_off: cutOff, longest_answer_tokens: longest, suggested_max_tokens: suggested } = sample;
  return [
    `Sample: ${requests} requests, for ${dollars(sample.cost_usd)}. Failed: ${failed}. Cut off: ${cutOff}.`,
    usd && `Measured cost: ${dollars(usd.low)} to ${dollars(usd.high)}, likely ${dollars(usd.likely)}.`,
    seconds &&
      `Measured time, in the direct lane: ${duration(seconds.low)} to ${duration(seconds.high)}, likely ${duration(seconds.likely)}.`,
    Boolean(suggested) && `The longest answer had ${longest} tokens. Suggested: --max-tokens ${suggested}.`,
    describeReuse(sample, isNoted),
  ];
}

export function describeReuse(
  { requests, failed, suggested_max_tokens: suggested }: NonNullable<EstimateView['sample']>,
  isNoted: boolean,
): string | undefined {
  if (requests === 0) return undefined;
  if (failed === requests) return 'Every request of the sample failed. The whole batch would probably fail likewise.';
  const unless = suggested ? ' With another --max-tokens, they are.' : '';
  return `If you run the same requests${isNoted ? '' : ' with --reuse'}, the sample's ${failed > 0 ? 'usable ' : ''}answers are not paid for again.${unless}`;
}

/** Both lanes side by side, and why any requests cannot have the lower price. */
function compareLanes({ direct, economy }: LaneEstimates, requests: number, guessTitle: string): string {
  const row = (name: string, likely: string, worst: string): string =>
    `  ${name.padEnd(9)}${likely.padStart(12)}${worst.padStart(13)}`;
  return [
    row('Lane', guessTitle, 'Worst case'),
    row('direct', dollars(direct.likely_usd), dollars(direct.worst_case_usd)),
    row('economy', dollars(economy.likely_usd), dollars(economy.worst_case_usd)),
    `${economy.qualifying_requests} of ${requests} qualify for the economy lane (--economy), which can take a day.`,
    ...economy.direct_reasons.map(({ requests: count, message }) => `${count} would run directly. ${message}`),
  ].join('\n');
}
