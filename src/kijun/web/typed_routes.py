"""Lets a route declare its parameters as a pydantic model, and still have them read strictly.

FastAPI validates the model, passes it to the route, and describes it in /openapi.json. Left to itself it
would also replace bytes that are not UTF-8, keep the last of two values, and read a body of any size. So
`StrictRoute` reads the request first, and hands FastAPI only what passed.

A route names its model `parameters`, as in `def area(parameters: Annotated[AreaParameters, Query()])`.
"""

import datetime
import json
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager
from typing import Annotated, Any, Literal, get_origin, get_type_hints

from fastapi import Request, Response
from fastapi.routing import APIRoute
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field
from pydantic.json_schema import SkipJsonSchema
from starlette.datastructures import ImmutableMultiDict

from kijun.errors import KijunError
from kijun.prose.phrases import LANGUAGES
from kijun.site.checking import Parameters, iso_day, single
from kijun.web.parameters import decode_form
from kijun.web.problems import Problem, status_of

# A parameter may be left out, but a URL has no way to say null, so the schema does not offer it.
Absent = SkipJsonSchema[None]
Day = Annotated[datetime.date | Absent, BeforeValidator(iso_day)]
Language = Annotated[
    Literal["en", "ja"],
    BeforeValidator(lambda text: text or "en"),
    Field(description="The language of plain words and of errors"),
]


class RouteParameters(BaseModel):
    """What a route takes. A subclass declares the fields, and may change how a request fills them."""

    model_config = ConfigDict(populate_by_name=True)

    @classmethod
    async def read(cls, request: Request) -> Parameters:
        """Every value that the request gives for each name. By default, only the URL is read."""
        return decode_form(request.scope["query_string"])

    @classmethod
    def names(cls) -> list[str]:
        """The fields' names, as a request spells them."""
        return [field.alias or name for name, field in cls.model_fields.items()]

    @classmethod
    def to_fields(cls, given: Parameters) -> dict[str, Any]:
        """The value of each field that was given. Only a field that is a list may be given twice.

        An unknown name is refused, because ignoring it would answer another question.
        """
        declared = dict(zip(cls.names(), cls.model_fields.values(), strict=True))
        fields: dict[str, Any] = {}
        for name, values in given.items():
            if name not in declared:
                raise Problem(400, f"there is no parameter {name[:50]!r} here: use {', '.join(declared)}")
            fields[name] = values if get_origin(declared[name].annotation) is list else single(given, name)
        return fields


class StrictRoute(APIRoute):
    """Reads a request as its route's model says. If the model has `lang`, errors are in that language."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handler = super().get_route_handler()
        model: type[RouteParameters] = get_type_hints(self.endpoint)["parameters"]
        takes_language = "lang" in model.model_fields

        async def read_and_handle(request: Request) -> Response:
            given = await model.read(request)
            with _errors_in(_language(given) if takes_language else "en"):
                return await handler(_ReadRequest(request, model.to_fields(given)))

        return read_and_handle


class _ReadRequest(Request):
    """A request that has been read. FastAPI finds its fields both as the URL's parameters and as a JSON body.

    A client may divide its parameters between the two, so a route gets them all wherever it declares them.
    """

    def __init__(self, request: Request, fields: dict[str, Any]) -> None:
        headers = [header for header in request.scope["headers"] if header[0] != b"content-type"]
        headers.append((b"content-type", b"application/json"))
        super().__init__({**request.scope, "headers": headers}, request.receive)
        self._fields = fields

    @property
    def query_params(self) -> Any:
        return ImmutableMultiDict(
            [
                (name, each)
                for name, value in self._fields.items()
                for each in (value if isinstance(value, list) else [value])
            ]
        )

    async def body(self) -> bytes:
        return json.dumps(self._fields).encode()


def _language(given: Parameters) -> str:
    language = single(given, "lang") or "en"
    if language not in LANGUAGES:
        raise Problem(400, f"lang must be {' or '.join(sorted(LANGUAGES, reverse=True))}")
    return language


@contextmanager
def _errors_in(language: str) -> Iterator[None]:
    try:
        yield
    except KijunError as error:
        if error.text(language) == str(error):
            raise
        raise Problem(status_of(error), error.text(language)) from None
