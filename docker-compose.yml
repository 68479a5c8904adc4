# Needs a .env file, and a proxy with HTTPS in front: see docs/operations.md.
x-pvapp: &pvapp
  build: .
  init: true
  restart: unless-stopped
  environment:
    PVAPP_SECRET_KEY: ${PVAPP_SECRET_KEY:?Set it in .env}
    PVAPP_ALLOWED_HOSTS: ${PVAPP_ALLOWED_HOSTS:?Set it in .env}
    DATABASE_URL: postgresql://pvapp:${POSTGRES_PASSWORD:?Set it in .env}@db:5432/pvapp
    PVAPP_BROKER_URL: redis://redis:6379/0
  env_file: .env
  volumes:
    - data:/data

services:
  web:
    <<: *pvapp
    # It migrates the database before it listens.
    command: ["pvapp", "serve", "--host", "0.0.0.0", "--port", "8000"]
    ports:
      - 127.0.0.1:8000:8000
    depends_on:
      db: {condition: service_healthy}
      redis: {condition: service_healthy}
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      timeout: 5s
      start_period: 2m

  worker:
    <<: *pvapp
    command: ["pvapp", "worker"]
    cpu_shares: 128  # pages come first
    stop_grace_period: 1m
    depends_on:
      web: {condition: service_healthy}
    healthcheck:
      test: ["CMD-SHELL", "celery -A pvapp inspect ping --timeout 10 --destination celery@$$(hostname)"]
      interval: 1m
      timeout: 40s
      start_period: 1m

  db:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: pvapp
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "pvapp"]
      interval: 5s
      start_period: 1m

  redis:
    image: redis:7
    restart: unless-stopped
    # It keeps nothing: the database knows every study, and workers queue again what Redis loses.
    command: ["redis-server", "--port", "6379", "--save", ""]
    healthcheck:
      test: ["CMD", "redis-cli", "-p", "6379", "ping"]
      interval: 5s

volumes:
  data:
  database:
