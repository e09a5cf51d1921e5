"""Sensor streams in and markers out, through the Lab Streaming Layer."""
