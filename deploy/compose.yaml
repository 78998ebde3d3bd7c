# An API, two workers, PostgreSQL and Redis. docs/guides/production.md shows how to make the .env file that goes beside this one.
x-hooklane: &hooklane
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  restart: unless-stopped
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  # Up to 15 s for requests, HOOKLANE_SHUTDOWN_GRACE (65 s) for attempts, and the rest to close.
  stop_grace_period: 100s
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

x-settings: &settings
  HOOKLANE_DATABASE_URL: postgres://hooklane:${POSTGRES_PASSWORD:?Set it in deploy/.env}@postgres/hooklane
  HOOKLANE_REDIS_URL: redis://redis
  HOOKLANE_ADMIN_KEY: ${HOOKLANE_ADMIN_KEY:?Set it in deploy/.env}
  HOOKLANE_ENCRYPTION_KEY: ${HOOKLANE_ENCRYPTION_KEY:?Set it in deploy/.env}
  HOOKLANE_PREVIOUS_ENCRYPTION_KEYS: ${HOOKLANE_PREVIOUS_ENCRYPTION_KEYS:-}
  HOOKLANE_PUBLIC_URL: ${HOOKLANE_PUBLIC_URL:-http://127.0.0.1:7420}
  HOOKLANE_SMTP_URL: ${HOOKLANE_SMTP_URL:-}
  HOOKLANE_MAIL_FROM: ${HOOKLANE_MAIL_FROM:-}
  HOOKLANE_NOTIFY_EMAILS: ${HOOKLANE_NOTIFY_EMAILS:-}

services:
  api:
    <<: *hooklane
    environment:
      <<: *settings
      HOOKLANE_ROLE: api
    # Hooklane speaks plain HTTP, so only a proxy on this host should reach it.
    ports: ['127.0.0.1:7420:7420']

  worker:
    <<: *hooklane
    environment:
      <<: *settings
      HOOKLANE_ROLE: worker
    deploy:
      replicas: 2

  postgres:
    image: postgres:18
    restart: unless-stopped
    command: postgres -c max_connections=200 -c shared_buffers=512MB -c max_wal_size=4GB -c max_locks_per_transaction=256
    shm_size: 256mb
    stop_grace_period: 60s
    environment:
      POSTGRES_USER: hooklane
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in deploy/.env}
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      # By TCP, because the server that sets up a new database listens only on a socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=hooklane]
      interval: 2s
      retries: 30

  redis:
    image: redis:7
    restart: unless-stopped
    # It carries only hints, so it saves nothing.
    command: [redis-server, --save, '', --maxmemory-policy, noeviction]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 2s
      retries: 30

  # Started only by `docker compose --profile metrics up -d`, as it needs a key from the running API.
  prometheus:
    image: prom/prometheus:v3.5.0
    profiles: [metrics]
    restart: unless-stopped
    command: [--config.file=/etc/prometheus/compose.yml, --storage.tsdb.path=/prometheus]
    volumes: ['./prometheus:/etc/prometheus:ro', 'prometheus:/prometheus']
    ports: ['127.0.0.1:9090:9090']

volumes:
  postgres:
  prometheus:
