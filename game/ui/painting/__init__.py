"""From a view to pixels."""
