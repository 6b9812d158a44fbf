"""Reads the docstrings that stand under a model's fields."""

import ast
import inspect
import sys
from functools import lru_cache
from itertools import pairwise

from pydantic import BaseModel


def field_docs(model: type[BaseModel]) -> dict[str, str]:
    """Return each field's docstring, by the field's name in JSON. Inherited fields have theirs."""
    docs: dict[str, str] = {}
    for owner in reversed(model.__mro__):
        if issubclass(owner, BaseModel) and owner is not BaseModel:
            docs |= _docs_by_class(owner.__module__).get(owner.__name__, {})
    fields = model.model_fields.items()
    return {field.alias or name: docs[name] for name, field in fields if name in docs}


@lru_cache(maxsize=64)
def _docs_by_class(module: str) -> dict[str, dict[str, str]]:
    tree = ast.parse(inspect.getsource(sys.modules[module]))
    return {each.name: _docs_in(each) for each in tree.body if isinstance(each, ast.ClassDef)}


def _docs_in(model: ast.ClassDef) -> dict[str, str]:
    docs = {}
    for statements in pairwise(model.body):
        match statements:
            case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                docs[name] = inspect.cleandoc(text)
    return docs
