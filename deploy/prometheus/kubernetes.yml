# For a Prometheus in the cluster that runs deploy/kubernetes. Replace `default` with Hooklane's namespace.
rule_files:
  - alerts.yml

scrape_configs:
  # The alerts and the dashboard look for this name.
  - job_name: hooklane
    scrape_interval: 15s
    authorization:
      # Holds an API key with the role `metrics`.
      credentials_file: metrics-key
    # This Service resolves to every API and worker pod. Each counts only its own work.
    dns_sd_configs:
      - { names: [hooklane-metrics.default.svc.cluster.local], type: A, port: 7420, refresh_interval: 10s }
