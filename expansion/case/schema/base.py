"""What all entries of a case have in common."""

import types
import typing
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from expansion.case.document import KeyPath
from expansion.case.values import Value

Year = Annotated[int, Field(ge=1000, le=9999)]
Name = Annotated[str, StringConstraints(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]*$")]


def key(description: str, default: Any = None, **constraints: Any) -> Any:
    """A field that is not a quantity. `default=...` makes it required."""
    return Field(default, description=description, **constraints)


class Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, arbitrary_types_allowed=True, defer_build=True)


def values_in(item: object, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Value]]:
    """Every Value in an entry, however deep, with its key path."""
    if isinstance(item, Value):
        yield path, item
    elif isinstance(item, Entry):
        for name, field in type(item).model_fields.items():
            yield from values_in(getattr(item, name), (*path, field.alias or name))
    elif isinstance(item, dict | list):
        for label, part in item.items() if isinstance(item, dict) else enumerate(item):
            yield from values_in(part, (*path, label))


def bare(annotation: Any) -> tuple[Any, list]:
    """A type without `Annotated` and `| None`, and all that was annotated."""
    marks = []
    while (origin := typing.get_origin(annotation)) in (Annotated, typing.Union, types.UnionType):
        annotation, *rest = typing.get_args(annotation)
        marks += rest if origin is Annotated else []
    return annotation, marks
