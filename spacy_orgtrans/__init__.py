"""Real English names for Chinese organizations, with evidence and a calibrated confidence."""

import sys
from typing import TYPE_CHECKING, Any

from .errors import OrgtransError

if TYPE_CHECKING:
    from .translator import Translator

__all__ = ["OrgtransError", "Translator"]
__version__ = "0.1.0"

# So that saved Docs can be read. Without spaCy there are none, and the command line is spared its import.
if "spacy" in sys.modules:
    from . import components  # noqa: F401


def __getattr__(name: str) -> Any:
    # Imported on first use: spaCy loads this package for every pipeline, ours or not.
    if name == "Translator":
        from .translator import Translator

        return Translator
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
