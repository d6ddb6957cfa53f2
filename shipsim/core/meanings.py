"""What each key means: the docstring below its field.

pydantic can read these as it builds a class, but that would add a quarter of a second to every
command, and only schemas and a few errors need them.
"""

import ast
import inspect
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic import BaseModel


@cache
def meanings(model: type[BaseModel]) -> dict[str, str]:
    found = {}
    for owner in reversed(model.__mro__):
        if not owner.__module__.startswith("shipsim."):
            continue
        (definition,) = ast.parse(inspect.getsource(owner)).body
        assert isinstance(definition, ast.ClassDef)
        for statements in pairwise(definition.body):
            match statements:
                case ast.AnnAssign(ast.Name(key)), ast.Expr(ast.Constant(str(text))):
                    found[key] = " ".join(text.split())
    return found


def add_meanings(schema: dict[str, Any], model: type[BaseModel]) -> None:
    for key, node in schema.get("properties", {}).items():
        if key in meanings(model):
            node["description"] = meanings(model)[key]
