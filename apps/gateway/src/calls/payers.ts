import { Injectable } from '@nestjs/common';
import {
  type Caller,
  type HeaderValues,
  mergeTags,
  type Payer,
  sessionInHeaders,
  type Tags,
  tagsInHeaders,
} from '@sluice/contracts';
import { Policies } from '@sluice/identity';
import type { Sender } from '@sluice/jobs';

/** Gives a caller the tags that come with a request, apart from those in its body. */
@Injectable()
export class Payers {
  constructor(private readonly policies: Policies) {}

  /** What is said outright beats what is implied, and the key's own tags beat all. */
  tagsOf({ keyId }: Caller, headers: HeaderValues, metadata?: Tags): Pick<Sender, 'defaultTags' | 'tags'> {
    return {
      defaultTags: sessionInHeaders(headers),
      tags: { ...metadata, ...tagsInHeaders(headers), ...this.policies.tagsOf(keyId) },
    };
  }

  of(caller: Caller, headers: HeaderValues, metadata?: Tags): Payer & { tags?: string } {
    const { department, user, keyId } = caller;
    const { defaultTags, tags } = this.tagsOf(caller, headers, metadata);
    return { department, user, keyId, tags: mergeTags(defaultTags, tags) };
  }
}
