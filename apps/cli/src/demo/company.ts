export interface Workload {
  user: string;
  route: string;
  prompt: string;
  maxTokens: number;
  /** Roughly, in a working day. */
  callsPerDay: number;
  project: string;
}

export interface DemoDepartment {
  slug: string;
  name: string;
  /** Its monthly limit, as a multiple of what it is heading for. Below 1, it will run out. */
  headroom: number;
  workloads: Workload[];
}

function workload(
  user: string,
  route: string,
  maxTokens: number,
  callsPerDay: number,
  project: string,
  prompt: string,
): Workload {
  return { user, route, prompt, maxTokens, callsPerDay, project };
}

export const DEPARTMENTS: DemoDepartment[] = [
  {
    slug: 'engineering',
    name: 'Engineering',
    headroom: 1.5,
    workloads: [
      workload('code-review', 'code', 8000, 14, 'platform', 'Review this change.'),
      workload('test-writer', 'code', 6000, 6, 'mobile', 'Write tests for this module.'),
    ],
  },
  {
    slug: 'research',
    name: 'Research',
    headroom: 0.85,
    workloads: [workload('paper-digest', 'analysis', 8000, 16, 'survey', 'Summarise this paper.')],
  },
  {
    slug: 'support',
    name: 'Customer support',
    headroom: 2,
    workloads: [
      workload('help-bot', 'answers', 4000, 24, 'help-centre', 'How do I reset my password?'),
      workload('ticket-triage', 'classification', 50, 12, 'help-centre', 'Which team should take this ticket?'),
    ],
  },
  {
    slug: 'marketing',
    name: 'Marketing',
    headroom: 1.15,
    workloads: [workload('campaign-writer', 'openai/gpt-4o', 5000, 8, 'launch', 'Draft a product announcement.')],
  },
];

export const CACHED_ROUTE = {
  models: ['anthropic/claude-haiku-4.5', 'google/gemini-2.5-flash'],
  cache_ttl_seconds: 3600,
};
