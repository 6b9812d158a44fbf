"""All that a program can be written against, as one line for each thing.

To record a release, run this file from its checkout, and keep the output in
tests/promises/released/.
"""

import inspect
import re
import tempfile
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path

from daemons import Daemon

from tlcmatrix.cli import client
from tlcmatrix.cli.main import COMMANDS
from tlcmatrix.config.settings import Settings


def _values(schema, root, name, inside=()):
    """Each field of a JSON schema, however deep, with each type and each word that it takes."""
    if reference := schema.get("$ref"):
        if reference not in inside:
            target = root
            for step in reference.split("/")[1:]:
                target = target[step]
            yield from _values(target, root, name, (*inside, reference))
        return
    for branch in [*schema.get("anyOf", ()), *schema.get("oneOf", ()), *schema.get("allOf", ())]:
        yield from _values(branch, root, name, inside)
    fields = schema.get("properties", {})
    if "content" in name.rpartition(".")[2] and (kind := fields.get("kind", {}).get("const")):
        name += f"({kind})"
    words = schema.get("enum", [schema["const"]] if "const" in schema else [])
    yield from (f"{name} = {word}" for word in words)
    if "type" in schema and not words:
        yield f"{name}: {schema['type']}"
    for key, field in fields.items():
        yield from _values(field, root, f"{name}.{key}", inside)
    for key in ("items", "additionalProperties"):
        if isinstance(schema.get(key), dict):
            yield from _values(schema[key], root, f"{name}[]", inside)


def routes(openapi):
    for path, operations in openapi["paths"].items():
        for method, operation in operations.items():
            yield (route := f"{method.upper()} {re.sub('{.*?}', '{}', path)}")
            for parameter in operation.get("parameters", ()):
                if parameter["in"] == "query":
                    yield from _values(
                        parameter["schema"], openapi, f"{route} ?{parameter['name']}"
                    )
            parts = {"body": operation.get("requestBody", {})} | operation["responses"]
            for part, described in parts.items():
                for media, content in described.get("content", {}).items():
                    yield f"{route} {part} is {media}"
                    yield from _values(content.get("schema", {}), openapi, f"{route} {part}")


def commands():
    for name in COMMANDS:
        yield f"tlcmatrix {name}"
        parser = ArgumentParser(add_help=False)
        import_module(f"tlcmatrix.cli.commands.{name}").add_arguments(parser)
        for place, _ in enumerate(parser._get_positional_actions(), 1):
            yield f"tlcmatrix {name} ARGUMENT{place}"
        for action in parser._actions:
            for flag in action.option_strings:
                yield f"tlcmatrix {name} {flag}" + ("" if action.nargs == 0 else " VALUE")


def settings_keys():
    schema = Settings.model_json_schema()
    return _values(schema, schema, "settings")


def python_names():
    yield from (f"client.{name}" for name in client.__all__)
    for name, member in vars(client.Client).items():
        if name.startswith("_") and name not in ("__init__", "__enter__", "__exit__"):
            continue
        if not inspect.isfunction(member):
            yield f"Client.{name}"
            continue
        yield f"Client.{name}()"
        for place, each in enumerate(inspect.signature(member).parameters.values()):
            if each.kind is each.VAR_KEYWORD:
                yield f"Client.{name}(**)"
            elif place and each.kind is not each.VAR_POSITIONAL:
                yield f"Client.{name}({each.name}=)"
                if each.kind is not each.KEYWORD_ONLY:
                    yield f"Client.{name}({each.name}) is argument {place}"
                if each.default is not each.empty:
                    yield f"Client.{name}({each.name}) defaults to {each.default!r}"


def surface(daemon):
    openapi = daemon.http.get("/openapi.json").raise_for_status().json()
    return {*routes(openapi), *commands(), *settings_keys(), *python_names()}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, Daemon(Path(folder)) as running:
        print("\n".join(sorted(surface(running))))
