# Set SLUICE_ADMIN_KEY, SLUICE_SECRET, POSTGRES_PASSWORD and OPENROUTER_API_KEY, in the environment or in .env.
x-sluice: &sluice
  build: { context: ., dockerfile: deploy/Dockerfile }
  environment:
    DATABASE_URL: postgres://sluice:${POSTGRES_PASSWORD:?}@postgres/sluice
    REDIS_URL: redis://redis
    SLUICE_SECRET: ${SLUICE_SECRET:?}
    OPENROUTER_API_KEY: ${OPENROUTER_API_KEY:?}
    SLUICE_ADMIN_KEY: ${SLUICE_ADMIN_KEY:?}
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_started }
  restart: unless-stopped
  stop_grace_period: 75s

services:
  postgres:
    image: postgres:18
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

volumes:
  postgres:
