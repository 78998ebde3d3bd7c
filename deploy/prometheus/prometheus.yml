# For one process on this host, under Docker or systemd. compose.yml and kubernetes.yml also find workers.
rule_files:
  - alerts.yml

scrape_configs:
  # The alerts and the dashboard look for this name. List every process: each counts only its own work.
  - job_name: hooklane
    scrape_interval: 15s
    authorization:
      # Holds an API key with the role `metrics`.
      credentials_file: metrics-key
    static_configs:
      - targets: ['127.0.0.1:7420']
