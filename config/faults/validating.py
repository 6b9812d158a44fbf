"""Checks values against a model, and tells its faults in plain words."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import ValidationError

from ..errors import Invalid
from ..model import Model
from .describe import describe, faults_of

AnyModel = TypeVar("AnyModel", bound=Model)


def validated(model: type[AnyModel], values: Mapping[str, Any], context: object = None) -> AnyModel:
    try:
        return model.model_validate(values, context=context)
    except ValidationError as error:
        faults = faults_of(error, model)
        raise Invalid(" ".join(describe(error, model)), faults) from None
