"""What the layers above need in order to read validated files. `levels` imports nothing below `adaptation`."""

from classifiers.errors import InputError
from classifiers.schema import Schema, describe
from classifiers.storage import read_text, refuse_newer

__all__ = ["InputError", "Schema", "describe", "read_text", "refuse_newer"]
