"""The one thing that pages and commands need from a store, wherever that store runs."""

from typing import Protocol, TypeAlias

from kijun.vocabulary.terms import Term

Row: TypeAlias = dict[str, Term]


class QuerySource(Protocol):
    def select(self, query: str) -> list[Row]:
        """Every row of a SELECT query that Kijun itself wrote, without unbound variables. Thread-safe.

        Raises StoreError rather than give a short answer.
        """
