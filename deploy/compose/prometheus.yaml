global: { scrape_interval: 15s }
rule_files: [alerts.yaml]
scrape_configs:
  - job_name: sluice
    dns_sd_configs:
      - { names: [gateway, worker], type: A, port: 8080 }
