"""The blocks that are pages rather than games. They run inside the engine, so their taps replay too.

A button's place is part of the recording format: moving one changes what an old tap means.
"""
