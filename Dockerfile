# The kinband command, for docker-compose.yml.
FROM python:3.12-slim-bookworm

COPY . /source
# A new volume takes its owner from the first image to mount it, and Neo4j's data must belong to user 7474.
RUN pip install --no-cache-dir /source \
    && rm -rf /source \
    && install --directory --owner=7474 --group=7474 /data

# Compose runs this as the owner of the mounted files, who has no home folder here.
ENV HOME=/tmp
USER 1000:1000
WORKDIR /files
ENTRYPOINT ["kinband"]
CMD ["--help"]
