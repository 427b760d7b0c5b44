"""One self-contained page on which to review names and download the corrections as a glossary."""

from .writer import Report, word_links

__all__ = ["Report", "word_links"]
