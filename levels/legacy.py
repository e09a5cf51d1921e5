"""What format 1 did, in today's settings. Its protocols and its recordings both take them from here."""

TRIGGER: dict[str, object] = {"own_pace": False, "keep_pause": False, "heed_help": False}  # Of `strokes`.
HELP: dict[str, object] = {"release": "stepwise"}


def protocol(content: object) -> object:
    """So that a study that is under way keeps its method, unless its protocol says otherwise."""
    if not (isinstance(content, dict) and content.get("format") == 1 and isinstance(content.get("help", {}), dict)):
        return content
    return {"trigger": {"name": "strokes", **TRIGGER}} | content | {"help": HELP | content.get("help", {})}
