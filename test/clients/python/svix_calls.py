"""Makes the calls that it reads, one a line, with the svix package. svix-sdk.ts describes the lines."""

import dataclasses
import datetime
import functools
import inspect
import json
import os
import re
import sys

import pydantic
from svix.api import Svix, SvixOptions


def snake_case(name):
    return re.sub("[A-Z]", lambda letter: "_" + letter[0].lower(), name)


def option(name, value):
    return datetime.datetime.fromisoformat(value) if name in ("before", "after", "since", "until") else value


def argument(kind, value):
    if dataclasses.is_dataclass(kind):
        return kind(**{snake_case(name): option(name, each) for name, each in value.items()})
    return kind.model_validate(value) if issubclass(kind, pydantic.BaseModel) else value


@functools.cache
def client(token):
    return Svix(token, SvixOptions(server_url=os.environ["SERVER_URL"]))


def make_call(token, call, args):
    target = client(token)
    for name in call.split("."):
        target = getattr(target, snake_case(name))
    kinds = [parameter.annotation for parameter in inspect.signature(target).parameters.values()]
    result = target(*map(argument, kinds, args))
    return None if result is None else result.model_dump(mode="json", by_alias=True)


for line in sys.stdin:
    try:
        answer = {"result": make_call(**json.loads(line))}
    except Exception as error:
        answer = {"error": f"{type(error).__name__}: {error}", "status": getattr(error, "status_code", None)}
    print(json.dumps(answer), flush=True)
