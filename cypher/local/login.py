"""The server's one account. Its password is on disk before Neo4j first runs, so no default ever works."""

import hashlib
import secrets
import shutil

from kinband.cypher.local.folders import Layout, write_whole

USERNAME = "neo4j"
HASH_ROUNDS = 1024


def saved_password(layout: Layout) -> str | None:
    try:
        # An editor may have added a byte-order mark or a line ending.
        return layout.password.read_text("utf-8-sig", errors="replace").strip() or None
    except FileNotFoundError:
        return None


def prepare_login(layout: Layout) -> str:
    """The password that the stopped server will accept once started, made up now if there is none."""
    password = saved_password(layout)
    if password is None:
        _forget_accounts(layout)
        # Hexadecimal, so that a double click selects all of it.
        password = secrets.token_hex(16)
        write_whole(layout.password, password + "\n")
    write_whole(layout.data / "dbms" / "auth.ini", _initial_account(password))
    return password


def _forget_accounts(layout: Layout) -> None:
    """Neo4j keeps accounts in its `system` database, apart from the graph, and rebuilds it when absent."""
    for kind in ("transactions", "databases"):
        folder = layout.data / kind / "system"
        if folder.exists():
            shutil.rmtree(folder)


def _initial_account(password: str) -> str:
    """What `neo4j-admin dbms set-initial-password` writes. That tool wants the password as an argument."""
    salt = secrets.token_bytes(32)
    digest = salt + password.encode()
    for _ in range(HASH_ROUNDS):
        digest = hashlib.sha256(digest).digest()
    return f"{USERNAME}:SHA-256,{digest.hex().upper()},{salt.hex().upper()},{HASH_ROUNDS}:\n"
