# Put POSTGRES_PASSWORD and REDIS_PASSWORD, in letters and digits, into a file named .env first.

x-gaugebook: &gaugebook
  build: .
  restart: unless-stopped
  init: true
  volumes:
    - data:/data
  environment:
    DATABASE_URL: postgresql://gaugebook:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/gaugebook
    REDIS_URL: redis://:${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}@redis/0
    GAUGEBOOK_URL: ${GAUGEBOOK_URL:-}
    EMAIL_URL: ${EMAIL_URL:-}
    EMAIL_FROM: ${EMAIL_FROM:-}
    GAUGEBOOK_PROXY: ${GAUGEBOOK_PROXY:-}
    GAUGEBOOK_SECRET_KEY: ${GAUGEBOOK_SECRET_KEY:-}
    GAUGEBOOK_STORAGE: ${GAUGEBOOK_STORAGE:-}
    GAUGEBOOK_JOB_SWEEP: ${GAUGEBOOK_JOB_SWEEP:-}
    GAUGEBOOK_JOB_LEASE: ${GAUGEBOOK_JOB_LEASE:-}

services:
  web:
    <<: *gaugebook
    command: [gaugebook, serve, --host, 0.0.0.0, --port, "8000"]
    ports:
      - ${GAUGEBOOK_LISTEN:-127.0.0.1:8000}:8000
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health/')"]
      interval: 10s
      start_period: 2m

  # These two wait for web, which migrates the database.
  worker:
    <<: *gaugebook
    command: [gaugebook, worker]
    depends_on:
      web: { condition: service_healthy }
    healthcheck:
      test: [CMD, gaugebook, worker, --check]
      interval: 1m
      start_period: 1m

  beat:
    <<: *gaugebook
    command: [gaugebook, beat]
    depends_on:
      web: { condition: service_healthy }
    healthcheck:
      test: [CMD, gaugebook, beat, --check]
      interval: 1m
      start_period: 1m

  postgres:
    image: postgres:15
    restart: unless-stopped
    user: postgres
    environment:
      POSTGRES_USER: gaugebook
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, gaugebook]
      interval: 5s

  # It keeps nothing: work that is owed is a row in PostgreSQL.
  redis:
    image: redis:7
    restart: unless-stopped
    user: redis
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s

volumes:
  data:
  postgres:
