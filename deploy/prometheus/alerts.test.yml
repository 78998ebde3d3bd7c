# promtool test rules deploy/prometheus/alerts.test.yml
rule_files: [alerts.yml]
tests:
  - name: a healthy installation raises nothing
    interval: 1m
    input_series:
      - { series: 'up{job="hooklane",instance="a"}', values: 1x180 }
      - { series: 'hooklane_backlog_deliveries{job="hooklane",instance="a"}', values: 500x180 }
      - { series: hooklane_backlog_oldest_age_seconds, values: 300x180 }
      - { series: 'hooklane_lanes_held{instance="a"}', values: 0x180 }
      - { series: 'hooklane_lanes_held{instance="worker"}', values: 3x180 }
      - { series: 'hooklane_background_job_age_seconds{kind="heartbeat"}', values: 61x180 }
      - { series: 'hooklane_background_job_age_seconds{kind="retention"}', values: 601x180 }
      - { series: 'hooklane_requests_refused_total{status="422"}', values: 0+600x180 }
      - { series: 'hooklane_attempts_total{outcome="succeeded"}', values: 0+600x180 }
      - { series: 'hooklane_attempts_total{outcome="failed"}', values: 0+600x180 }
      - { series: 'nodejs_eventloop_lag_p99_seconds{job="hooklane"}', values: 0.1x180 }
      - { series: hooklane_notices_unsent, values: 0x180 }
      - { series: 'hooklane_outbox_events{state="refused"}', values: 4x180 }
    promql_expr_test:
      - { expr: ALERTS, eval_time: 3h, exp_samples: [] }

  - name: a process that is down
    interval: 1m
    input_series:
      - { series: 'up{job="hooklane",instance="a"}', values: 0x10 }
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 10m
        exp_samples:
          - { labels: '{alertname="HooklaneDown"}', value: 1 }
          - { labels: '{alertname="HooklaneProcessDown"}', value: 1 }

  - name: every other trouble
    interval: 1m
    input_series:
      - { series: 'up{job="hooklane",instance="a"}', values: 1x180 }
      - { series: hooklane_backlog_oldest_age_seconds, values: 0+60x180 }
      - { series: hooklane_lanes_held, values: 0x180 }
      - { series: 'hooklane_requests_refused_total{status="503"}', values: 0+60x180 }
      - { series: 'hooklane_intake_commit_seconds_bucket{le="0.25"}', values: 0x180 }
      - { series: 'hooklane_intake_commit_seconds_bucket{le="1"}', values: 0+60x180 }
      - { series: 'hooklane_intake_commit_seconds_bucket{le="+Inf"}', values: 0+60x180 }
      - { series: 'hooklane_attempts_total{outcome="failed"}', values: 0+600x180 }
      - { series: 'nodejs_eventloop_lag_p99_seconds{job="hooklane"}', values: 1x180 }
      - { series: 'hooklane_background_job_age_seconds{kind="heartbeat"}', values: 0+60x180 }
      - { series: hooklane_notices_unsent, values: 1x180 }
      - { series: 'hooklane_outbox_events{state="waiting"}', values: 5000x180 }
      - { series: 'hooklane_outbox_events{state="refused"}', values: 0+1x180 }
    promql_expr_test:
      - expr: count(ALERTS{alertstate="firing"})
        eval_time: 3h
        exp_samples: [{ labels: '{}', value: 12 }]
