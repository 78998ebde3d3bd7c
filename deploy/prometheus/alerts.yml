# One subscriber's endpoint being down is no alert: Hooklane tells its owner. These are about Hooklane itself.
groups:
  - name: hooklane
    rules:
      - alert: HooklaneDown
        expr: absent(up{job="hooklane"} == 1)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No Hooklane process answers a scrape.
          description: Scrapes also fail while PostgreSQL is away, as their key cannot be checked. Ask /healthz and /readyz which it is.

      - alert: HooklaneProcessDown
        expr: up{job="hooklane"} == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} does not answer a scrape.'

      - alert: HooklaneDatabaseUnreadable
        expr: up{job="hooklane"} == 1 unless on (job, instance) hooklane_backlog_deliveries
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} cannot read PostgreSQL, or waits more than 3 s for it.'

      - alert: HooklaneNotDelivering
        expr: max(hooklane_backlog_oldest_age_seconds) > 120 and sum(hooklane_lanes_held) == 0
        for: 3m
        labels: { severity: critical }
        annotations:
          summary: Deliveries are overdue, and no worker holds a lane.
          description: See that a process with the role worker or all is running, and read its log.

      - alert: HooklaneApiErrors
        expr: sum(rate(hooklane_requests_refused_total{status=~"5.."}[5m])) > 0.1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: The API answers with server errors, so publishers may be turned away.

      - alert: HooklaneSlowCommits
        expr: histogram_quantile(0.99, sum by (le) (rate(hooklane_intake_commit_seconds_bucket[5m]))) > 0.5
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Publishes wait more than half a second for PostgreSQL.

      - alert: HooklaneBacklogOld
        expr: max(hooklane_backlog_oldest_age_seconds) > 3600
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: A delivery to an active subscription is more than an hour overdue.
          description: If workers are idle, the cause is one subscription's slow endpoint, rate limit or order. Otherwise add workers.

      - alert: HooklaneMostAttemptsFail
        expr: |
          sum(rate(hooklane_attempts_total{outcome="failed"}[5m])) / sum(rate(hooklane_attempts_total[5m])) > 0.9
          and sum(rate(hooklane_attempts_total[5m])) > 2
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Nine in ten attempts fail.
          description: If it is many endpoints at once, suspect DNS, the proxy or the network here.

      - alert: HooklaneProcessSaturated
        expr: nodejs_eventloop_lag_p99_seconds{job="hooklane"} > 0.5
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} is short of CPU.'

      - alert: HooklaneBackgroundJobsStopped
        expr: max(hooklane_background_job_age_seconds{kind="heartbeat"}) > 180
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No background job gets through the queue, so email, replays and retention wait.
          description: See that a worker is running and can reach Redis, if you use it. Its log names the cause.

      - alert: HooklaneBackgroundJobLate
        expr: max by (kind) (hooklane_background_job_age_seconds) > 7200
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: 'The {{ $labels.kind }} job has not finished for two hours.'
          description: It fails, which a worker's log shows, or it has a great deal to do.

      - alert: HooklaneNoticesUnsent
        expr: max(hooklane_notices_unsent) > 0
        for: 2h
        labels: { severity: warning }
        annotations:
          summary: Email about failing endpoints is not going out.

      - alert: HooklaneOutboxStuck
        expr: max(hooklane_outbox_events{state="waiting"}) > 1000
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Events wait in the outbox, which workers empty.

      - alert: HooklaneOutboxRefusals
        expr: max(hooklane_outbox_events{state="refused"}) > max(hooklane_outbox_events{state="refused"} offset 15m)
        labels: { severity: warning }
        annotations:
          summary: An event that was published by SQL has been refused.
          description: The reason is in the column refused_because of hooklane.outbox.
