"""The server's one account. Its password is on disk before Neo4j first runs, so no default ever works."""

import hashlib
import secrets
from pathlib import Path

from kinband.cypher.local.folders import Layout, write_whole

USERNAME = "neo4j"
HASH_ROUNDS = 1024


def saved_password(layout: Layout) -> str | None:
    try:
        # An editor may have added a byte-order mark or a line ending.
        return layout.password.read_text("utf-8-sig", errors="replace").strip() or None
    except FileNotFoundError:
        return None


def new_password(layout: Layout) -> str:
    # Hexadecimal, so that a double click selects all of it.
    password = secrets.token_hex(16)
    write_whole(layout.password, password + "\n")
    return password


def set_initial_password(data_folder: Path, password: str) -> None:
    """Do what `neo4j-admin dbms set-initial-password` does, without the password as a process's argument.

    Neo4j reads the file only while it has no accounts.
    """
    salt = secrets.token_bytes(32)
    digest = salt + password.encode()
    for _ in range(HASH_ROUNDS):
        digest = hashlib.sha256(digest).digest()
    account = f"{USERNAME}:SHA-256,{digest.hex().upper()},{salt.hex().upper()},{HASH_ROUNDS}:\n"
    write_whole(data_folder / "dbms" / "auth.ini", account)
