"""Real English names for Chinese organizations, with evidence and a calibrated confidence."""

from typing import TYPE_CHECKING, Any

from .errors import OrgtransError

if TYPE_CHECKING:
    from .translator import Translator

__all__ = ["OrgtransError", "Translator"]
__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    # Imported on first use: spaCy loads this package for every pipeline, ours or not.
    if name == "Translator":
        from .translator import Translator

        return Translator
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
