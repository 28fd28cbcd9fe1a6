import { asArray, asObject, fault, isText } from '@sluice/contracts';
import type { Adapter } from '../adapter.js';

export const videos: Adapter = {
  operation: 'video_generation',
  takesUser: false,
  // A video is dear, and OpenRouter has neither an idempotency key nor a list in which to look for it.
  faultIfInDoubt: fault(
    502,
    'video_in_doubt',
    'Contact was lost while the video was being submitted. The upstream may be making it, so it was not sent again.',
  ),
  bounds: ({ prompt }) => ({ messages: [{ role: 'user', content: prompt }] }),
  tokensIn: () => ({}),
  // A video that has an id has been taken, whatever else is said of it.
  errorIn: (answer) => (isText(answer.id) ? undefined : answer.error),
  isEmpty: (answer) => !isText(answer.id),
  media: {
    kind: 'video',
    path: '/videos',
    preferences: [],
    translate({ duration, seconds, input_reference: reference, frame_images: frames }) {
      const first = { type: 'image_url', image_url: { url: asObject(reference).image_url }, frame_type: 'first_frame' };
      return {
        duration: duration ?? (seconds == null ? undefined : Number(seconds)),
        ...(reference != null && { frame_images: [first, ...asArray(frames)] }),
        seconds: undefined,
        input_reference: undefined,
        // OpenRouter would name an id that the caller cannot use, so Sluice tells it instead.
        callback_url: undefined,
      };
    },
  },
};
