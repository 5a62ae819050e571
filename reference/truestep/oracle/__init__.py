"""Verdicts, accepted sets, audits, adapters and file formats."""
