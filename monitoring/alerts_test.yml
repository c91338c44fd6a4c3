# Run with: promtool test rules monitoring/alerts_test.yml
rule_files: [alerts.yml]
tests:
  - name: a horizon that stalls, and one that only wavers
    interval: 1m
    input_series:
      - {series: 'fairorder_horizon_lag_seconds{instance="stalled"}', values: 0 0 60+60x4 0}
      - {series: 'fairorder_horizon_lag_seconds{instance="busy"}', values: 0 40 45 1 40 2 0 0}
    alert_rule_test:
      - {alertname: FairorderHorizonStalled, eval_time: 3m}
      - alertname: FairorderHorizonStalled
        eval_time: 4m
        exp_alerts:
          - exp_labels: {instance: stalled, severity: critical}
            exp_annotations:
              summary: Blocks have not ordered what arrived in the last 3m 0s
              action: Run "fairchaind query fairorder block latest". Reports are missing or full, or a third of the clocks are behind.
      - {alertname: FairorderHorizonStalled, eval_time: 7m}

  - name: a clock that votes late, and one too far behind to vote
    interval: 1m
    input_series:
      - {series: 'fairorder_clock_offset_seconds{instance="right"}', values: 0.2x10}
      - {series: 'fairorder_clock_seconds{instance="right"}', values: 0.1+60x10}
      - {series: 'fairorder_clock_offset_seconds{instance="slow"}', values: -3x10}
      - {series: 'fairorder_clock_seconds{instance="slow"}', values: -3+60x10}
      - {series: 'fairorder_clock_offset_seconds{instance="silent"}', values: 0x10}
      - {series: 'fairorder_clock_seconds{instance="silent"}', values: -120+60x10}
    alert_rule_test:
      - {alertname: FairorderClockWrong, eval_time: 4m}
      - alertname: FairorderClockWrong
        eval_time: 6m
        exp_alerts:
          - exp_labels: {instance: slow, severity: warning}
            exp_annotations:
              summary: This node's clock is 3s off
              action: &ntp Check its NTP client, and that of the Prometheus server.
          - exp_labels: {instance: silent, severity: warning}
            exp_annotations:
              summary: This node's clock is 2m 0s off
              action: *ntp

  - name: one alert for each validator and duty, however many nodes see it
    interval: 1m
    input_series:
      - {series: 'fairorder_missed_duties{instance="a", validator="v1", moniker="lazy", duty="reports"}', values: 0+60x5}
      - {series: 'fairorder_missed_duties{instance="b", validator="v1", moniker="lazy", duty="reports"}', values: 0+59x5}
      - {series: 'fairorder_missed_duties{instance="a", validator="v2", moniker="sly", duty="openings"}', values: 6x5}
      - {series: 'fairorder_missed_duties{instance="a", validator="v3", moniker="restarted", duty="shares"}', values: 20x5}
    alert_rule_test:
      - {alertname: FairorderDutiesMissed, eval_time: 1m}
      - alertname: FairorderDutiesMissed
        eval_time: 3m
        exp_alerts:
          - exp_labels: {validator: v1, moniker: lazy, duty: reports, severity: warning}
            exp_annotations:
              summary: lazy has missed 180 reports in the window
              action: &duties Run "fairchaind query fairorder duties", and check that validator's log, clock and peers.
          - exp_labels: {validator: v2, moniker: sly, duty: openings, severity: warning}
            exp_annotations:
              summary: sly has missed 6 openings in the window
              action: *duties

  - name: a share that is lost in a restart, and replaced before the next scrape
    interval: 1m
    input_series:
      - {series: 'fairorder_votes_without_key_share_total{instance="lost"}', values: 0 0 stale 12x20}
      - {series: 'fairorder_votes_without_key_share_total{instance="kept"}', values: 0 0 stale 0x20}
    alert_rule_test:
      - {alertname: FairorderKeyShareMissing, eval_time: 1m}
      - alertname: FairorderKeyShareMissing
        eval_time: 3m
        exp_alerts:
          - exp_labels: {instance: lost, severity: warning}
            exp_annotations:
              summary: This validator has voted without its shares of the threshold key
              action: Look for "no usable shares" in its log, and check config/fairorder. It is expected just after a validator joins.
      - {alertname: FairorderKeyShareMissing, eval_time: 20m}

  - name: a stall
    interval: 1m
    input_series:
      - {series: 'fairorder_stalled{instance="a"}', values: 0 1 1 0}
    alert_rule_test:
      - alertname: FairorderStalled
        eval_time: 2m
        exp_alerts:
          - exp_labels: {instance: a, severity: critical}
            exp_annotations:
              summary: Ordering is stalled, and only governance's messages run
              action: Bring the missing validators back, or change the rule by governance.
      - {alertname: FairorderStalled, eval_time: 3m}

  - name: suspension
    interval: 1m
    input_series:
      - {series: 'fairorder_suspended{instance="a"}', values: 0 1 1 0}
    alert_rule_test:
      - alertname: FairorderSuspended
        eval_time: 2m
        exp_alerts:
          - exp_labels: {instance: a, severity: critical}
            exp_annotations:
              summary: Ordering is suspended, and proposers choose the order
              action: Raise max_bytes by governance.
      - {alertname: FairorderSuspended, eval_time: 3m}
