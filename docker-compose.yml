# Set SLUICE_ADMIN_KEY, SLUICE_SECRET, POSTGRES_PASSWORD and OPENROUTER_API_KEY, in the environment or in .env.
# SLUICE_CONFIG may name a configuration file on this host. Every other setting in .env is passed on too.
x-sluice: &sluice
  build: { context: ., dockerfile: deploy/Dockerfile }
  env_file: [{ path: .env, required: false }]
  environment: &environment
    SLUICE_HOST: 0.0.0.0
    SLUICE_PORT: 8080
    SLUICE_CONFIG: /etc/sluice/sluice.yaml
    DATABASE_URL: postgres://sluice:${POSTGRES_PASSWORD:?}@postgres/sluice
    REDIS_URL: redis://redis
    # For traces, use the observability profile and set this to http://collector:4318.
    OTEL_EXPORTER_OTLP_ENDPOINT: ${OTEL_EXPORTER_OTLP_ENDPOINT:-}
    OTEL_METRICS_EXPORTER: ${OTEL_METRICS_EXPORTER:-none}
    # For files in an object store, use the store profile and set this to http://store:8333/sluice, or name your own.
    SLUICE_S3_URL: ${SLUICE_S3_URL:-}
    SLUICE_SECRET: ${SLUICE_SECRET:?}
    OPENROUTER_API_KEY: ${OPENROUTER_API_KEY:-}
    SLUICE_ADMIN_KEY: ${SLUICE_ADMIN_KEY:?}
  volumes:
    - type: bind
      source: ${SLUICE_CONFIG:-./deploy/compose/sluice.yaml}
      target: /etc/sluice/sluice.yaml
      read_only: true
      bind: { create_host_path: false }
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_started }
  restart: unless-stopped
  stop_grace_period: 75s

services:
  postgres:
    # postgres:18 with pgvector. It is on the same Debian, so a volume that the one has made sorts alike in the other.
    image: pgvector/pgvector:pg18-trixie
    environment:
      POSTGRES_USER: sluice
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck: { test: [CMD, pg_isready, -h, 127.0.0.1, -U, sluice], interval: 2s, retries: 30 }
    restart: unless-stopped
  redis:
    image: redis:7
    command: [redis-server, --maxmemory-policy, noeviction, --save, '']
    restart: unless-stopped
  migrate:
    <<: *sluice
    command: [migrate]
    environment:
      <<: *environment
      # Printed if a migration needs Sluice to be stopped, and finds it running.
      SLUICE_STOP_COMMAND: docker compose stop gateway worker
    depends_on:
      postgres: { condition: service_healthy }
    restart: 'no'
  gateway:
    <<: *sluice
    command: [gateway]
    ports: ['127.0.0.1:8080:8080']
  worker:
    <<: *sluice
    command: [worker]
    deploy: { replicas: 2 }

  # It makes its one account from the two variables, and the bucket at the first upload.
  store:
    profiles: [store]
    image: chrislusf/seaweedfs:4.18
    command: [server, -s3, -dir=/data]
    environment:
      AWS_ACCESS_KEY_ID: ${AWS_ACCESS_KEY_ID:-}
      AWS_SECRET_ACCESS_KEY: ${AWS_SECRET_ACCESS_KEY:-}
    volumes: ['store:/data']
    restart: unless-stopped

  collector:
    profiles: [observability]
    image: otel/opentelemetry-collector:0.135.0
    volumes: ['./deploy/compose/collector.yaml:/etc/otelcol/config.yaml:ro']
  jaeger:
    profiles: [observability]
    image: jaegertracing/jaeger:2.10.0
    ports: ['127.0.0.1:16686:16686']
  prometheus:
    profiles: [observability]
    image: prom/prometheus:v3.5.0
    volumes:
      - ./deploy/compose/prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ./deploy/chart/files/alerts.yaml:/etc/prometheus/alerts.yaml:ro
    ports: ['127.0.0.1:9090:9090']
  grafana:
    profiles: [observability]
    image: grafana/grafana:12.1.1
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: 'true'
    volumes:
      - ./deploy/compose/grafana-datasource.yaml:/etc/grafana/provisioning/datasources/sluice.yaml:ro
      - ./deploy/compose/grafana-dashboards.yaml:/etc/grafana/provisioning/dashboards/sluice.yaml:ro
      - ./deploy/chart/files/dashboard.json:/var/lib/grafana/dashboards/sluice.json:ro
    ports: ['127.0.0.1:3000:3000']

volumes:
  postgres:
  store:
