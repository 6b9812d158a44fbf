"""Follow the location of a pydantic error through a model, to the key that a user wrote."""

from collections.abc import Sequence
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

from pydantic import BaseModel, Tag

Location = Sequence[int | str]


class KeyPlace(NamedTuple):
    path: tuple[int | str, ...]  # without the labels that pydantic gives a union's branches
    owner: type[BaseModel] | None  # the model that holds the last key
    annotation: Any  # the type of the value there; None for an unknown key


def follow(annotation: Any, location: Location) -> KeyPlace:
    path: list[int | str] = []
    owner = None
    for part in location:
        choices = members(annotation)
        if len(choices) > 1:
            annotation = _branch(choices, str(part))
        elif part != "[key]":
            path.append(part)
            kind = bare(choices[0]) if choices else None
            owner = kind if is_model(kind) else None
            annotation = _child(kind, part)
    return KeyPlace(tuple(path), owner, annotation)


def bare(annotation: Any) -> Any:
    while get_origin(annotation) is Annotated or hasattr(annotation, "__value__"):
        annotation = get_args(annotation)[0] if get_origin(annotation) else annotation.__value__
    return annotation


def members(annotation: Any) -> list[Any]:
    """The branches of a union, without None; or the type alone."""
    kind = bare(annotation)
    if get_origin(kind) not in (Union, UnionType):
        return [annotation]
    found = [member for member in get_args(kind) if member is not NoneType]
    return members(found[0]) if len(found) == 1 else found


def is_model(kind: Any) -> bool:
    return isinstance(kind, type) and not get_origin(kind) and issubclass(kind, BaseModel)


def fields(model: type[BaseModel]) -> dict[str, Any]:
    """Return a model's keys as users write them, each with its type."""
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _child(kind: Any, part: int | str) -> Any:
    if is_model(kind):
        return fields(kind).get(str(part))
    arguments = [argument for argument in get_args(kind) if argument is not Ellipsis]
    if get_origin(kind) is tuple and isinstance(part, int) and part < len(arguments):
        return arguments[part]
    return arguments[-1] if arguments else None


def _branch(choices: list[Any], label: str) -> Any:
    for choice in choices:
        if label in _tags(choice):
            return choice
    # An untagged branch is labelled with its type, inside the names of any validators.
    named = [choice for choice in choices if _type_name(choice) in label]
    return min(named, key=lambda c: (label.find(_type_name(c)), -len(_type_name(c))), default=None)


def _type_name(choice: Any) -> str:
    kind = bare(choice)
    return "union[" if len(members(kind)) > 1 else getattr(kind, "__name__", "?")


def _tags(choice: Any) -> set[str]:
    tags = {note.tag for note in getattr(choice, "__metadata__", ()) if isinstance(note, Tag)}
    if len(inner := members(choice)) > 1:
        return tags.union(*map(_tags, inner))
    if is_model(kind := bare(choice)):
        for annotation in fields(kind).values():
            if get_origin(annotation) is Literal and len(get_args(annotation)) == 1:
                tags.add(str(get_args(annotation)[0]))
    return tags
