"""Give the Neo4j of docker-compose.yml its first password, from NEO4J_PASSWORD.

The image's own NEO4J_AUTH would hand the password to neo4j-admin as an argument, for all on the host to see.
"""

import argparse
import os
from pathlib import Path

from kinband.cypher.local.login import set_initial_password

LEAST_LENGTH = 8


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data_folder", type=Path)
    data_folder = parser.parse_args().data_folder
    password = os.environ.get("NEO4J_PASSWORD", "")
    if len(password) < LEAST_LENGTH:
        parser.error(f"NEO4J_PASSWORD needs at least {LEAST_LENGTH} characters. Set a longer one in .env.")
    set_initial_password(data_folder, password)


if __name__ == "__main__":
    main()
