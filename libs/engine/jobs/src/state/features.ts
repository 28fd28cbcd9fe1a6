import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import type { Transaction } from '@sluice/database';
import type { GroupKind } from './groups.js';
import type { FinalMove, JobState } from './job-state.js';

export interface EndedJob {
  job: JobState;
  move: FinalMove;
}

/** One step of a group's erasure: its jobs' places above `afterPlace`, up to `lastPlace`. */
export interface ErasedPage {
  id: string;
  /** The parts that are being erased, and those that had been before. */
  erasing: number;
  erased: number;
  afterPlace: number;
  lastPlace: number;
  hasMoreJobs: boolean;
}

/** What keeps something of its own beside any job. Its hooks may only `send`, so they cost no round trip. */
export interface JobFeature {
  onEnded: (transaction: Transaction, ended: EndedJob[]) => void;
  /** `parts` has no bit for the record. */
  onErased: (transaction: Transaction, ids: string[], parts: number) => void;
}

/** What makes one kind of group. Its own row goes with the group's. */
export interface GroupFeature {
  /** For the jobs of its own groups. It may only `send`. */
  onEnded: (transaction: Transaction, ended: EndedJob[]) => void;
  /** The group has been resumed, or has begun to end. */
  wake: (transaction: Transaction, groupId: string) => void;
  /** Erases what it keeps for these places, and the rest with the last of them. True once nothing is left. */
  erase: (transaction: Transaction, page: ErasedPage) => Promise<boolean>;
}

interface Joined extends Record<GroupKind, GroupFeature> {
  responses: JobFeature;
  trial: GroupFeature & Pick<JobFeature, 'onErased'>;
}

const REQUIRED: Record<keyof Joined, true> = { batch: true, run: true, trial: true, responses: true };

/** The one place where features join the engine's transactions. */
@Injectable()
export class Features implements OnApplicationBootstrap {
  private readonly joined: Partial<Joined> = {};

  join<Name extends keyof Joined>(name: Name, feature: Joined[Name]): void {
    this.joined[name] = feature;
  }

  /** Any process can end or erase a job, so one that lacked a feature would silently leave its rows behind. */
  onApplicationBootstrap(): void {
    for (const name of Object.keys(REQUIRED)) this.get(name as keyof Joined);
  }

  get<Name extends keyof Joined>(name: Name): Joined[Name] {
    const feature = this.joined[name];
    if (!feature) throw new Error(`The feature "${name}" has not joined this process.`);
    return feature;
  }

  jobsEnded(transaction: Transaction, ended: EndedJob[]): void {
    this.get('responses').onEnded(transaction, ended);
    for (const [kind, own] of Map.groupBy(ended, ({ job }) => job.groupKind))
      if (kind) this.get(kind).onEnded(transaction, own);
  }

  jobsErased(transaction: Transaction, ids: string[], parts: number): void {
    for (const name of ['responses', 'trial'] as const) this.get(name).onErased(transaction, ids, parts);
  }
}
