# The lab on PostgreSQL and Redis. docs/running/operations.md has the steps.

x-lab: &lab
  build: .
  init: true
  restart: unless-stopped
  environment:
    DATABASE_URL: postgres://lab:${DATABASE_PASSWORD:?Put a DATABASE_PASSWORD of letters and digits in .env}@database/lab
    REDIS_URL: redis://broker:6379/0
    CALIBRATION_LAB_HOSTS: ${CALIBRATION_LAB_HOSTS:-}
    CALIBRATION_LAB_HTTPS: ${CALIBRATION_LAB_HTTPS:-0}
    CALIBRATION_LAB_MAIL_URL: ${CALIBRATION_LAB_MAIL_URL:-}
    CALIBRATION_LAB_MAIL_FROM: ${CALIBRATION_LAB_MAIL_FROM:-}
  volumes:
    - data:/data
  depends_on:
    prepare: {condition: service_completed_successfully}
    broker: {condition: service_healthy}

x-patience: &patience
  interval: 30s
  timeout: 20s
  start_period: 60s

services:
  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: lab
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?Put a DATABASE_PASSWORD of letters and digits in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "lab"]
      interval: 3s
      retries: 30

  # It keeps nothing: every job is in the database.
  broker:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--save", "", "--appendonly", "no"]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 3s
      retries: 30

  prepare:
    <<: *lab
    command: ["prepare"]
    restart: "no"
    depends_on:
      database: {condition: service_healthy}
    healthcheck:
      disable: true

  web:
    <<: *lab
    command: ["web", "--host", "0.0.0.0", "--port", "8000"]
    ports:
      - ${LISTEN_ON:-127.0.0.1:8000}:8000
    healthcheck:
      <<: *patience
      test: ["CMD", "calibration-lab", "health", "web"]

  worker:
    <<: *lab
    command: ["worker", "--queue", "main"]
    healthcheck:
      <<: *patience
      test: ["CMD", "calibration-lab", "health", "main"]

  signals:
    <<: *lab
    command: ["worker", "--queue", "signals"]
    healthcheck:
      <<: *patience
      test: ["CMD", "calibration-lab", "health", "signals"]

  scheduler:
    <<: *lab
    command: ["scheduler"]
    healthcheck:
      <<: *patience
      test: ["CMD", "calibration-lab", "health", "scheduler"]

volumes:
  data:
  database:
