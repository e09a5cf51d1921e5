"""From rows to comparisons."""
