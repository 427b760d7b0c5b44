"""The spaCy components. Importing this package registers their attributes on Span."""

from .extensions import register_extensions

register_extensions()
