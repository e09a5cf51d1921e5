"""Each study's own `allocation_seed`. With the shipped one, anybody could tell the next subject's condition."""

import re
import secrets

SHIPPED_SEED = 1
_SETTING = re.compile(rb"^(allocation_seed[ \t]*=[ \t]*)[\d_]+(?=\s|#|$)", re.MULTILINE)


def new_seed() -> int:
    return 100_000 + secrets.randbelow(900_000)


def with_own_seed(file: bytes) -> bytes:
    """A copy of a study file, with a new seed if it sets one."""
    return _SETTING.sub(lambda found: found[1] + b"%d" % new_seed(), file, count=1)
