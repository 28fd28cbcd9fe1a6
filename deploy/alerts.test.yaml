# Each alert must be quiet while all is well, and fire once things have gone wrong after half an hour.
rule_files: [chart/files/alerts.yaml]
tests:
  - input_series:
      - { series: 'sluice_backlog_jobs{pool="batch"}', values: 1x30 stale }
    interval: 1m
    alert_rule_test:
      - eval_time: 29m
        alertname: SluiceBacklogUnknown
        exp_alerts: []
      - eval_time: 65m
        alertname: SluiceBacklogUnknown
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              { summary: No gateway can read the backlog., runbook: docs/reference/alerts.md#sluicebacklogunknown }
  - input_series:
      - { series: sluice_workers, values: 2x30 0x40 }
    interval: 1m
    alert_rule_test:
      - eval_time: 29m
        alertname: SluiceNoWorkers
        exp_alerts: []
      - eval_time: 65m
        alertname: SluiceNoWorkers
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: &no_workers
              summary: No worker is alive, or a pool with work has none.
              runbook: docs/reference/alerts.md#sluicenoworkers
  - input_series:
      - { series: sluice_workers, values: 1x70 }
      - { series: 'sluice_pool_workers{pool="batch"}', values: 0x70 }
      - { series: 'sluice_backlog_jobs{pool="batch"}', values: 0x30 2x40 }
    interval: 1m
    alert_rule_test:
      - eval_time: 29m
        alertname: SluiceNoWorkers
        exp_alerts: []
      - eval_time: 65m
        alertname: SluiceNoWorkers
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: *no_workers
  - input_series:
      - { series: 'sluice_backlog_oldest_seconds{pool="realtime"}', values: 1x30 60x40 }
      - { series: 'sluice_backlog_oldest_seconds{pool="batch"}', values: 1000x70 }
    interval: 1m
    alert_rule_test:
      - eval_time: 29m
        alertname: SluiceQueueStalled
        exp_alerts: []
      - eval_time: 65m
        alertname: SluiceQueueStalled
        exp_alerts:
          - exp_labels: { pool: realtime, severity: warning }
            exp_annotations:
              {
                summary: Jobs that could run are waiting too long.,
                runbook: docs/reference/alerts.md#sluicequeuestalled,
              }
  - input_series:
      - { series: sluice_outages, values: 0x30 1x40 }
    interval: 1m
    alert_rule_test:
      - eval_time: 29m
        alertname: SluiceUpstreamOutage
        exp_alerts: []
      - eval_time: 65m
        alertname: SluiceUpstreamOutage
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              {
                summary: 'Work is paused for an upstream, an account or a model.',
                runbook: docs/reference/alerts.md#sluiceupstreamoutage,
              }
  - input_series:
      - { series: 'sluice_upstream_rate_limited_total{model="m"}', values: 0+2x30 90+30x40 }
      - { series: 'sluice_upstream_duration_seconds_count{model="m"}', values: 0+100x70 }
    interval: 1m
    alert_rule_test:
      - eval_time: 29m
        alertname: SluiceUpstreamRateLimited
        exp_alerts: []
      - eval_time: 65m
        alertname: SluiceUpstreamRateLimited
        exp_alerts:
          - exp_labels: { model: m, severity: warning }
            exp_annotations:
              {
                summary: More than a tenth of a model's calls are answered 429.,
                runbook: docs/reference/alerts.md#sluiceupstreamratelimited,
              }
  - input_series:
      - { series: 'sluice_jobs_ended_total{status="dead_lettered"}', values: 0x30 1+1x40 }
    interval: 1m
    alert_rule_test:
      - eval_time: 29m
        alertname: SluiceDeadLetters
        exp_alerts: []
      - eval_time: 65m
        alertname: SluiceDeadLetters
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              { summary: Jobs are using up their attempts., runbook: docs/reference/alerts.md#sluicedeadletters }
  - input_series:
      - {
          series: 'sluice_budget_used_ratio{scope="department",subject="research",period="month"}',
          values: 0.8x30 0.95x40,
        }
    interval: 1m
    alert_rule_test:
      - eval_time: 29m
        alertname: SluiceBudgetNearlySpent
        exp_alerts: []
      - eval_time: 65m
        alertname: SluiceBudgetNearlySpent
        exp_alerts:
          - exp_labels: { scope: department, subject: research, period: month, severity: warning }
            exp_annotations:
              { summary: A budget is more than 90% spent., runbook: docs/reference/alerts.md#sluicebudgetnearlyspent }
  - input_series:
      - { series: sluice_failing_deliveries, values: 3x30 50x40 }
    interval: 1m
    alert_rule_test:
      - eval_time: 29m
        alertname: SluiceWebhooksFailing
        exp_alerts: []
      - eval_time: 65m
        alertname: SluiceWebhooksFailing
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              { summary: Webhook deliveries keep failing., runbook: docs/reference/alerts.md#sluicewebhooksfailing }
  - input_series:
      - { series: 'sluice_event_loop_delay_seconds{pod="a"}', values: 0.01x30 1x40 }
    interval: 1m
    alert_rule_test:
      - eval_time: 29m
        alertname: SluiceEventLoopSlow
        exp_alerts: []
      - eval_time: 65m
        alertname: SluiceEventLoopSlow
        exp_alerts:
          - exp_labels: { pod: a, severity: warning }
            exp_annotations:
              { summary: A process is short of CPU., runbook: docs/reference/alerts.md#sluiceeventloopslow }
  - input_series:
      - { series: 'sluice_bill_difference_usd{day="latest"}', values: 0x10 -2x10 0x10 3x40 }
    interval: 1m
    alert_rule_test:
      - eval_time: 29m
        alertname: SluiceBillDiffers
        exp_alerts: []
      - eval_time: 65m
        alertname: SluiceBillDiffers
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              {
                summary: OpenRouter's figures differ from the ledger.,
                runbook: docs/reference/alerts.md#sluicebilldiffers,
              }
  - input_series:
      - { series: 'sluice_upstream_key_left_ratio{department="research"}', values: 0.5x30 0.05x40 }
    interval: 1m
    alert_rule_test:
      - eval_time: 29m
        alertname: SluiceUpstreamKeyRunningLow
        exp_alerts: []
      - eval_time: 65m
        alertname: SluiceUpstreamKeyRunningLow
        exp_alerts:
          - exp_labels: { department: research, severity: warning }
            exp_annotations:
              summary: An OpenRouter key has less than a tenth of its own limit left.
              runbook: docs/reference/alerts.md#sluiceupstreamkeyrunninglow
  - input_series:
      - { series: 'sluice_requests_total{status="200"}', values: 0+100x70 }
      - { series: 'sluice_requests_total{status="429"}', values: 0+50x70 }
      - { series: 'sluice_requests_total{status="503"}', values: 0+1x30 50+20x40 }
    interval: 1m
    alert_rule_test:
      - eval_time: 29m
        alertname: SluiceServerErrors
        exp_alerts: []
      - eval_time: 65m
        alertname: SluiceServerErrors
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: More than a twentieth of callers' requests are answered 5xx.
              runbook: docs/reference/alerts.md#sluiceservererrors
  - input_series:
      - { series: 'sluice_clock_skew_seconds{pod="a"}', values: 0.1x30 -600x40 }
    interval: 1m
    alert_rule_test:
      - eval_time: 29m
        alertname: SluiceClockSkew
        exp_alerts: []
      - eval_time: 65m
        alertname: SluiceClockSkew
        exp_alerts:
          - exp_labels: { pod: a, severity: warning }
            exp_annotations:
              { summary: A host's clock differs from Postgres's., runbook: docs/reference/alerts.md#sluiceclockskew }
  - input_series:
      - { series: 'sluice_oldest_snapshot_transactions{pod="a"}', values: 3x20 90000x9 3x10 30000+1000x30 }
    interval: 1m
    alert_rule_test:
      - eval_time: 30m
        alertname: SluiceOldSnapshot
        exp_alerts: []
      - eval_time: 65m
        alertname: SluiceOldSnapshot
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: An old snapshot in Postgres is making every call slower.
              runbook: docs/reference/alerts.md#sluiceoldsnapshot
