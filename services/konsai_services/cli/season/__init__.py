"""`konsai season`: compare ways of running the service, over many days."""

from konsai_services.cli.season.command import register

__all__ = ["register"]
