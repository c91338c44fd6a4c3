# Prometheus alert rules for nodes that run x/fairorder. The thresholds suit
# one-second blocks and the default policy. docs/operate.md says how to use them.
groups:
  - name: fairorder
    rules:
      - alert: FairorderHorizonStalled
        expr: fairorder_horizon_lag_seconds > 30
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Blocks have not ordered what arrived in the last {{ $value | humanizeDuration }}
          action: Run "fairchaind query fairorder block latest". Reports are missing or full, or a third of the clocks are behind.

      # The second test needs no votes. A node that is a minute behind refuses
      # every block as too new, and so casts none.
      - alert: FairorderClockWrong
        expr: >-
          abs(fairorder_clock_offset_seconds) > 1
          or abs(fairorder_clock_seconds - timestamp(fairorder_clock_seconds)) > 10
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: This node's clock is {{ $value | humanizeDuration }} off
          action: Check its NTP client, and that of the Prometheus server.

      # Every node counts every validator's misses. A validator proposes seldom,
      # so few openings are many.
      - alert: FairorderDutiesMissed
        expr: >-
          max by (validator, moniker, duty) (
            fairorder_missed_duties{duty!="openings"} > 50 or fairorder_missed_duties{duty="openings"} > 5
          )
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.moniker }} has missed {{ $value }} {{ $labels.duty }} in the window"
          action: Run "fairchaind query fairorder duties", and check that validator's log, clock and peers.

      # The chain soon makes a new key, perhaps between two scrapes, so this counts.
      - alert: FairorderKeyShareMissing
        expr: increase(fairorder_votes_without_key_share_total[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: This validator has voted without its shares of the threshold key
          action: Look for "no usable shares" in its log, and check config/fairorder. It is expected just after a validator joins.

      - alert: FairorderSuspended
        expr: fairorder_suspended == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Ordering is suspended, and proposers choose the order
          action: Raise max_bytes by governance.

      # The horizon does not show reports that come and leave arrivals out.
      - alert: FairorderStalled
        expr: fairorder_stalled == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Ordering is stalled, and only governance's messages run
          action: Bring the missing validators back, or change the rule by governance.
