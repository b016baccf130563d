"""The server's neo4j.conf."""

from kinband.cypher.local.browser import commands_on_connect
from kinband.cypher.local.ports import LOOPBACK
from kinband.cypher.local.record import Record


def configuration(record: Record) -> str:
    settings = {
        "server.default_listen_address": LOOPBACK,
        "server.bolt.listen_address": f"{LOOPBACK}:{record.ports.bolt}",
        "server.bolt.advertised_address": f"{LOOPBACK}:{record.ports.bolt}",
        "server.http.listen_address": f"{LOOPBACK}:{record.ports.http}",
        "server.http.advertised_address": f"localhost:{record.ports.http}",
        # HTTP answers every origin, so without a password any web page could read the graph.
        "dbms.security.auth_enabled": "true",
        # Without this LOAD CSV reads any file on the computer.
        "server.directories.import": "import",
        "dbms.usage_report.enabled": "false",
        "client.allow_telemetry": "false",
        # The defaults suit a server's disk: 256 MB set aside per database and gigabytes of history.
        "db.tx_log.preallocate": "false",
        "db.tx_log.rotation.size": "32m",
        "db.tx_log.rotation.retention_policy": "keep_none",
        "server.memory.pagecache.size": "256m",
        # Or every stop idles for ten seconds.
        "internal.dbms.bolt.netty_server_shutdown_quiet_period": "0",
    }
    if record.browser_url:
        settings["browser.post_connect_cmd"] = commands_on_connect(record.browser_url)
    lines = ["# kinband rewrites this file at each start.", *(f"{k}={v}" for k, v in settings.items())]
    return "\n".join(lines) + "\n"
