"""The one way for a later app to take part in an earlier app's work.

The earlier app declares a Hook and calls it. A later app adds to it in its `receivers` module.
"""

from collections.abc import Callable, Iterable
from typing import Generic, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


class Hook(Generic[P, T]):
    def __init__(self) -> None:
        self._functions: list[Callable[P, Iterable[T] | None]] = []

    def add(self, function: Callable[P, Iterable[T] | None]) -> Callable[P, Iterable[T] | None]:
        self._functions.append(function)
        return function

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> list[T]:
        """All that the added functions yield, in the order of the apps."""
        return [item for function in self._functions for item in function(*args, **kwargs) or ()]
