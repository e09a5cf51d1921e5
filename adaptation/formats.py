"""What the layers above need to read validated files and parts. `levels` imports nothing below `adaptation`."""

from holdshort_base.errors import InputError
from holdshort_base.parts.faults import FAULTS, NotYet, PartError, nonsense, raised
from holdshort_base.parts.kind import Kind
from holdshort_base.parts.part import Part
from holdshort_base.schema import Schema, describe
from holdshort_base.storage import read_text, refuse_newer

__all__ = [
    "FAULTS", "InputError", "Kind", "NotYet", "Part", "PartError", "Schema", "describe", "nonsense", "raised",
    "read_text", "refuse_newer",
]  # fmt: skip
