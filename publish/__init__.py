"""Results as tables, pictures, reports, exchange files and a service."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from kinband.publish.backups import backup, restore
    from kinband.publish.exports import export, export_bytes, read_pedigree
    from kinband.publish.plotting import plot
    from kinband.publish.report import report_html, write_report
    from kinband.publish.service import create_app, serve

__all__ = [
    "backup",
    "create_app",
    "export",
    "export_bytes",
    "plot",
    "read_pedigree",
    "report_html",
    "restore",
    "serve",
    "write_report",
]

_MODULES = {
    "backups": ("backup", "restore"),
    "exports": ("export", "export_bytes", "read_pedigree"),
    "plotting": ("plot",),
    "report": ("report_html", "write_report"),
    "service": ("create_app", "serve"),
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that printing a table does not wait for matplotlib and FastAPI."""
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
