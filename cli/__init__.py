"""The command line. Commands import what they need when they run, which keeps `--help` quick."""

from kinband.cli.app import app, main

__all__ = ["app", "main"]
