import type { EarlierAnswers } from '@sluice/jobs';
import type { Asker, Request } from './row-requests.js';

/** The jobs whose answers these requests can take. */
export async function earlierJobsOf(
  earlier: EarlierAnswers,
  requests: Request[],
  { design, reach }: Asker,
): Promise<Map<Request, string>> {
  const found = new Map<Request, string>();
  for (const [endpoint, own] of Map.groupBy(design.reuse ? requests : [], ({ job }) => job.endpoint)) {
    const wanted = own.flatMap((one) => {
      const { digest, request } = one.job;
      return digest === undefined ? [] : [{ one, digest, request, sampleKey: '' }];
    });
    for (const [{ one }, { jobId }] of await earlier.find(wanted, { endpoint, reach, takesAny: true }))
      found.set(one, jobId);
  }
  return found;
}
