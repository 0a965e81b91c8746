"""The report of a simulation: one HTML file that needs nothing else."""

from konsai_services.cli.day_report.page import write_report

__all__ = ["write_report"]
