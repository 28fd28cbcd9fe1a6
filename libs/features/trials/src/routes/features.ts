import { asArray, asObject, type InferenceRequest, type MODEL_FEATURES } from '@sluice/contracts';
import type { Adapter } from '@sluice/endpoints';

type Feature = (typeof MODEL_FEATURES)[number];

const FEATURE_BY_PART: Record<string, Feature> = {
  ...{ image_url: 'images', input_image: 'images', image: 'images' },
  ...{ file: 'files', input_file: 'files', document: 'files', input_audio: 'audio' },
};

/** What a model must be able to do for this request. */
export function featuresIn(request: InferenceRequest, adapter: Adapter): Feature[] {
  const { messages, output } = adapter.bounds(request);
  const parts = messages.flatMap((message) => asArray(asObject(message).content));
  const asked: [Feature, unknown][] = [
    ['tools', asArray(request.tools).length],
    ['json_schema', adapter.writing?.wantedJson(request)?.schema],
    ['reasoning', output?.reasoningTokens],
  ];
  return [
    ...asked.flatMap(([feature, isAsked]) => (isAsked ? feature : [])),
    ...parts.flatMap((part) =>
      Object.entries(FEATURE_BY_PART).flatMap(([type, feature]) => (asObject(part).type === type ? feature : [])),
    ),
  ];
}
