groups:
  - name: sluice
    rules:
      - alert: SluiceBacklogUnknown
        expr: absent(sluice_backlog_jobs)
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: No gateway can read the backlog.
          runbook: docs/reference/alerts.md#sluicebacklogunknown
      - alert: SluiceNoWorkers
        expr: max by (namespace) (sluice_workers == 0 or (sluice_pool_workers == 0 and sluice_backlog_jobs > 0))
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: No worker is alive, or a pool with work has none.
          runbook: docs/reference/alerts.md#sluicenoworkers
      - alert: SluiceServerErrors
        expr: sum by (namespace) (rate(sluice_requests_total{status=~"5.."}[5m])) / sum by (namespace) (rate(sluice_requests_total[5m])) > 0.05
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: More than a twentieth of callers' requests are answered 5xx.
          runbook: docs/reference/alerts.md#sluiceservererrors
      - alert: SluiceQueueStalled
        expr: max by (namespace, pool) (sluice_backlog_oldest_seconds{pool="realtime"} > 30 or sluice_backlog_oldest_seconds{pool="standard"} > 900 or sluice_backlog_oldest_seconds > 3600)
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Jobs that could run are waiting too long.
          runbook: docs/reference/alerts.md#sluicequeuestalled
      - alert: SluiceUpstreamOutage
        expr: max by (namespace) (sluice_outages) > 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: Work is paused for an upstream, an account or a model.
          runbook: docs/reference/alerts.md#sluiceupstreamoutage
      - alert: SluiceUpstreamRateLimited
        expr: sum by (namespace, model) (rate(sluice_upstream_rate_limited_total[5m])) / sum by (namespace, model) (rate(sluice_upstream_duration_seconds_count[5m])) > 0.1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: More than a tenth of a model's calls are answered 429.
          runbook: docs/reference/alerts.md#sluiceupstreamratelimited
      - alert: SluiceDeadLetters
        expr: sum by (namespace) (increase(sluice_jobs_ended_total{status="dead_lettered"}[15m])) > 5
        labels:
          severity: warning
        annotations:
          summary: Jobs are using up their attempts.
          runbook: docs/reference/alerts.md#sluicedeadletters
      - alert: SluiceBudgetNearlySpent
        expr: max by (namespace, scope, subject, period) (sluice_budget_used_ratio) > 0.9
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: A budget is more than 90% spent.
          runbook: docs/reference/alerts.md#sluicebudgetnearlyspent
      - alert: SluiceBillDiffers
        expr: max by (namespace) (abs(sluice_bill_difference_usd)) > 0.01
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: OpenRouter's figures differ from the ledger.
          runbook: docs/reference/alerts.md#sluicebilldiffers
      - alert: SluiceUpstreamKeyRunningLow
        expr: min by (namespace, department) (sluice_upstream_key_left_ratio) < 0.1
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: An OpenRouter key has less than a tenth of its own limit left.
          runbook: docs/reference/alerts.md#sluiceupstreamkeyrunninglow
      - alert: SluiceWebhooksFailing
        expr: max by (namespace) (sluice_failing_deliveries) > 10
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: Webhook deliveries keep failing.
          runbook: docs/reference/alerts.md#sluicewebhooksfailing
      - alert: SluiceEventLoopSlow
        expr: sluice_event_loop_delay_seconds > 0.5
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: A process is short of CPU.
          runbook: docs/reference/alerts.md#sluiceeventloopslow
      - alert: SluiceClockSkew
        expr: abs(sluice_clock_skew_seconds) > 2
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: A host's clock differs from Postgres's.
          runbook: docs/reference/alerts.md#sluiceclockskew
      - alert: SluiceOldSnapshot
        expr: max(sluice_oldest_snapshot_transactions) > 20000
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: An old snapshot in Postgres is making every call slower.
          runbook: docs/reference/alerts.md#sluiceoldsnapshot
