# For the Prometheus in deploy/compose.yaml.
rule_files:
  - alerts.yml

scrape_configs:
  # The alerts and the dashboard look for this name.
  - job_name: hooklane
    scrape_interval: 15s
    authorization:
      # Holds an API key with the role `metrics`.
      credentials_file: metrics-key
    # A service's name resolves to all of its containers. Each counts only its own work.
    dns_sd_configs:
      - { names: [api, worker], type: A, port: 7420, refresh_interval: 10s }
