apiVersion: 1
providers:
  - { name: Sluice, options: { path: /var/lib/grafana/dashboards } }
