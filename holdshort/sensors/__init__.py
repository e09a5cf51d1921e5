"""The lab's sensors, as a session uses them."""
