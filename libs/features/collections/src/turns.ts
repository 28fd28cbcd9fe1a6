import { Injectable } from '@nestjs/common';
import { SEARCH_CONNECTIONS } from '@sluice/database';
import { FairSemaphore } from '@sluice/runtime';

/** A few bytes can have a collection read megabytes, so departments take turns at it. */
@Injectable()
export class Turns {
  readonly searches = new FairSemaphore(SEARCH_CONNECTIONS, 'searches of collections');
  /** These use the connections that jobs need. */
  readonly writes = new FairSemaphore(2, 'changes to collections');
}
