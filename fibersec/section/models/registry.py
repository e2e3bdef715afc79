"""The names of the models."""

from __future__ import annotations

import pkgutil

from fibersec._checks import choice
from fibersec.errors import InputError
from fibersec.section.models.base import Model

MODELS = {
    "sakino": "sakino:Sakino",
    "denavit-hajjar": "denavit_hajjar:DenavitHajjar",
    "calibrated": "calibrated:Calibrated",
    "mander": "mander:Mander",
}


def model_class(name: str) -> type[Model]:
    """Return the class of the model called `name`."""
    return pkgutil.resolve_name(f"{__package__}.{MODELS[choice('model', name, MODELS)]}")


def resolve_model(model: str | Model) -> Model:
    """Return the model that a name or an object stands for."""
    if isinstance(model, str):
        return model_class(model)()
    if not isinstance(model, Model):
        raise InputError(
            f"model = {model!r:.60} is not a model; give one of {', '.join(MODELS)}, or an object such as "
            "fibersec.models.Sakino()."
        )
    return model
