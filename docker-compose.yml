# A shared installation: see docs/server.md. Put NEO4J_PASSWORD=<8 or more characters> in .env, then
#   docker compose up --detach --wait neo4j
#   docker compose run --rm kinband demo
# For BrAPI and the report (docs/service.md), add KINBAND_TOKEN=<16 or more characters> to .env, then
#   docker compose up --detach --wait serve
name: kinband

x-password: &password ${NEO4J_PASSWORD:?Put NEO4J_PASSWORD in a file named .env, with 8 or more characters}

services:
  neo4j:
    image: neo4j:5.26.30-community
    restart: unless-stopped
    stop_grace_period: 1m
    depends_on:
      first-password:
        condition: service_completed_successfully
    environment:
      NEO4J_server_memory_heap_max__size: ${KINBAND_HEAP:-2g}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      # Turns off "Connect result nodes", which would draw every version's edges at once.
      NEO4J_browser_post__connect__cmd: "config {autoComplete: false}"
    ports:
      - "127.0.0.1:7474:7474"
      - "127.0.0.1:7687:7687"
    volumes:
      - data:/data
      - logs:/logs
    healthcheck:
      # HTTP opens after Bolt, and this page needs no password.
      test: ["CMD", "wget", "--quiet", "--output-document=/dev/null", "http://127.0.0.1:7474/"]
      interval: 5s
      timeout: 5s
      retries: 12
      start_period: 1m

  # Stands in for NEO4J_AUTH, which the Neo4j image would pass on as a process's argument.
  first-password:
    build: .
    user: "7474:7474" # neo4j, in the Neo4j image
    network_mode: none
    entrypoint: ["python", "-m", "kinband.cypher.local.seed_password", "/data"]
    environment:
      NEO4J_PASSWORD: *password
    volumes:
      - data:/data

  kinband:
    build: .
    profiles: [commands] # so that `up` leaves it out
    user: ${KINBAND_USER:-1000:1000}
    depends_on:
      neo4j:
        condition: service_healthy
    environment: &login
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: *password
    volumes:
      - ${KINBAND_FILES:-.}:/files

  serve:
    build: .
    profiles: [serve]
    # Inside a container it must listen on every address, which kinband refuses to do without a token.
    command: ["serve", "--host", "0.0.0.0"]
    restart: unless-stopped
    init: true
    depends_on:
      neo4j:
        condition: service_healthy
    environment:
      <<: *login
      # From .env, with no default. Marking it as required here would stop the other services too.
      KINBAND_TOKEN:
    ports:
      - "127.0.0.1:8000:8000"
    healthcheck:
      test: ["CMD", "python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/health')"]
      interval: 10s
      timeout: 5s
      start_period: 30s

volumes:
  data:
  logs:
