"""Publish and subscribe: synchronous, and in order of subscription, so that replay is exact."""

from collections.abc import Callable
from typing import Generic, TypeVar

Message = TypeVar("Message")


class Topic(Generic[Message]):
    def __init__(self) -> None:
        self._subscribers: list[Callable[[Message], None]] = []

    def subscribe(self, subscriber: Callable[[Message], None]) -> None:
        """Pass a bound method, not a closure: a deep copy of a session then calls its own objects."""
        self._subscribers.append(subscriber)

    def publish(self, message: Message) -> None:
        for subscriber in self._subscribers:
            subscriber(message)
