"""What users can rely on by name, as plain statements. A later release makes all of them too.

Run as a script, it prints those of whichever Konsai its interpreter has installed.
"""

import argparse
import dataclasses
import inspect
import json
import pkgutil
import typing
from importlib import import_module

from prometheus_client import REGISTRY
from pydantic import BaseModel
from pydantic_core import to_jsonable_python
from pydantic_settings import BaseSettings

import konsai
import konsai_services
from konsai.model.report import ReportLine
from konsai_services.cli.main import build_parser


def installed():
    # Settings and metrics are found by their kind, so that their modules are free to move.
    for module in pkgutil.walk_packages(konsai_services.__path__, "konsai_services."):
        if not module.name.endswith("__main__"):
            import_module(module.name)
    parts = {
        "python": _python(),
        "commands": _command("konsai", build_parser()),
        "settings": _settings(),
        "metrics": _metrics(),
    }
    return {name: sorted(set(statements)) for name, statements in parts.items()}


def routes(openapi):
    for path, operations in openapi["paths"].items():
        for method, operation in operations.items():
            route, parameters = f"{method.upper()} {path}", operation.get("parameters", [])
            yield f"{route} requires {sorted(p['name'] for p in parameters if p['required'])}"
            yield from (f"{route} takes {p['name']} in the {p['in']}" for p in parameters)
            yield from (f"{route} answers {s}" for s in operation["responses"] if s != "default")


def _python():
    public = {name: getattr(konsai, name) for name in konsai.__all__}
    yield from (f"konsai exports {name}" for name in public)
    for name, value in (public | {"ReportLine": ReportLine}).items():
        if inspect.isfunction(value):
            yield from _signature(name, value)
        elif inspect.isclass(value):
            yield from _class(name, value)
    diagram = typing.get_type_hints(konsai.Dispatcher.diagram)["return"]
    yield from (f"a diagram has {name}" for name in inspect.get_annotations(diagram))
    try:
        konsai.Request.parse({})
    except konsai.InputError as error:
        yield from (f"a problem has {f.name}" for f in dataclasses.fields(error.problems[0]))


def _class(name, kind):
    if issubclass(kind, Exception):
        bases = (base for base in kind.__mro__ if base.__module__ == "builtins")
        yield from (f"{name} is caught as {base.__name__}" for base in bases)
    elif issubclass(kind, BaseModel):
        yield from _fields(name, kind)
    else:
        yield from _signature(name, kind)
    for base in (base for base in kind.__mro__ if base.__module__.startswith("konsai")):
        for member in (m for m in vars(base) if not m.startswith(("_", "model_"))):
            yield f"{name} has {member}"
            value = getattr(kind, member)
            if inspect.isfunction(value) or inspect.ismethod(value):
                yield from _signature(f"{name}.{member}", value)


def _signature(name, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    yield f"{name}() requires {[p.name for p in named if p.default is p.empty]}"
    for position, parameter in enumerate(named):
        if parameter.kind != parameter.POSITIONAL_ONLY:
            yield f"{name}() takes {parameter.name} by name"
        if parameter.kind != parameter.KEYWORD_ONLY:
            yield f"{name}() takes {parameter.name} at position {position}"


def _fields(path, model, enclosing=()):
    """Nested models go by their path, since their classes' names are not public."""
    fields, is_input = model.model_fields, hasattr(model, "parse")
    if is_input:
        yield f"{path} requires {sorted(name for name, f in fields.items() if f.is_required())}"
    for name, field in fields.items():
        yield f"{path}.{name} is {field.alias or name} in JSON"
        parts = list(_parts(field.annotation))
        nested = [part for part in parts if inspect.isclass(part) and issubclass(part, BaseModel)]
        if typing.get_origin(field.annotation) is not dict:
            yield from (f"{path}.{name} can be {part}" for part in parts if isinstance(part, str))
        if is_input and not field.is_required() and not nested:
            default = to_jsonable_python(field.get_default(call_default_factory=True))
            yield f"{path}.{name} defaults to {json.dumps(default)}"
        for inner in (inner for inner in nested if inner not in (*enclosing, model)):
            yield from _fields(f"{path}.{name}", inner, (*enclosing, model))


def _parts(annotation):
    """The types and literal values that an annotation is made of."""
    yield annotation
    for argument in typing.get_args(annotation):
        yield from _parts(argument)


def _command(name, parser):
    arguments = [a for a in parser._actions if not isinstance(a, argparse._SubParsersAction)]
    flags = [a.option_strings[-1] for a in arguments if a.required and a.option_strings]
    yield f"{name} requires {flags}"
    positionals = [a for a in arguments if not a.option_strings]
    yield f"{name} requires {sum(a.required for a in positionals)} arguments"
    for action in arguments:
        for label in action.option_strings or [f"argument {positionals.index(action) + 1}"]:
            yield f"{name} takes {label}{'' if action.nargs == 0 else ' with a value'}"
            yield from (f"{name} {label} can be {choice}" for choice in action.choices or ())
    for action in (a for a in parser._actions if a not in arguments):
        for subcommand, subparser in action.choices.items():
            yield from _command(f"{name} {subcommand}", subparser)


def _settings():
    for settings in BaseSettings.__subclasses__():
        prefix = settings.model_config["env_prefix"]
        for name, field in settings.model_fields.items() if prefix == "KONSAI_" else ():
            variable = f"{prefix}{name.upper()}"
            yield variable
            yield from (
                f"{variable} can be {p}" for p in _parts(field.annotation) if isinstance(p, str)
            )


def _metrics():
    for collector in REGISTRY._collector_to_names:
        for metric in (m for m in collector.collect() if m.name.startswith("konsai_")):
            yield f"{metric.name} is a {metric.type}"
            labels = getattr(collector, "_labelnames", ())
            yield from (f"{metric.name} has the label {label}" for label in labels)


if __name__ == "__main__":
    print(json.dumps(installed()))
