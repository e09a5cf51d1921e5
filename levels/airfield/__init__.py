"""A game as it runs: the airfield, the referee who asks its rules, and the adviser who shows help on it."""
