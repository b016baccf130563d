"""Who may ask: the token, and the host names that a loopback service answers to."""

import base64
import hashlib
import hmac
import ipaddress
import os
import re
from pathlib import Path

from kinband.engine.errors import InputError

TOKEN_VARIABLE = "KINBAND_TOKEN"
SHORTEST_TOKEN = 16
MAKE_TOKEN = 'Make one with: python -c "import secrets; print(secrets.token_urlsafe())"'


def read_token(file: Path | None = None) -> str | None:
    """The token in `file`, or else in KINBAND_TOKEN. None when neither is given."""
    if file is None:
        return os.environ.get(TOKEN_VARIABLE, "").strip() or None
    # The file is not named, in case the token itself was given in its place.
    try:
        return file.read_text("utf-8-sig").strip()
    except OSError as error:
        raise InputError(f"Cannot read the file of --token-file: {error.strerror}.") from None
    except UnicodeError:
        raise InputError("The file of --token-file is not UTF-8 text.") from None


def check_token(token: str) -> None:
    if len(token) < SHORTEST_TOKEN or not re.fullmatch(r"[!-~]+", token):
        raise InputError(f"A token needs {SHORTEST_TOKEN} or more ASCII characters, and no space. {MAKE_TOKEN}")


def presents(token: str, authorization: str) -> bool:
    """Programs send a bearer token. A web browser cannot, so it may send the token as a password."""
    scheme, _, credentials = authorization.partition(" ")
    match scheme.lower():
        case "bearer":
            given = credentials.strip().encode()
        case "basic":
            try:
                given = base64.b64decode(credentials).partition(b":")[2]
            except ValueError:
                return False
        case _:
            return False
    # Digests are of one length, so that not even the token's length shows in the time taken.
    return hmac.compare_digest(hashlib.sha256(given).digest(), hashlib.sha256(token.encode()).digest())


def is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return False


def names_this_computer(host: str) -> bool:
    """Whether a Host header is one that no web page can make its own by pointing its name at loopback."""
    found = re.fullmatch(r"(?:\[([0-9a-f:]+)\]|([^:]+))(?::[0-9]+)?", host.lower())
    return found is not None and (found[2] == "localhost" or is_loopback(found[1] or found[2]))
