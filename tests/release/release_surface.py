"""Describe the public names and flags of the bpc that is imported, and name what breaks them.

Run as a script, it prints the description that `surface.json` holds.
"""

import argparse
import dataclasses
import inspect
import json
from importlib import import_module

from bpc.cli.app import _parser

PACKAGES = ["bpc", "pricing"] + [
    f"bpc.{name}" for name in ("baselines", "campaigns", "framework", "generators", "plots")
]
IN_THE_MANUAL = [
    "bpc.__version__",
    "bpc.formats.plan_csv.plan_csv",
    "bpc.formulations.Plan",
    "bpc.formulations.model_of",
    "bpc.heuristics.RuinRecreate",
    "bpc.result.TreeNode",
]
MADE_BY_THE_SEARCH = {"State"}  # nobody else has the arguments
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def find(path):
    module, _, name = path.rpartition(".")
    return getattr(import_module(module), name)


def describe(value):
    """Return what a program can rely on, as JSON data."""
    if not inspect.isclass(value):
        if inspect.isroutine(value):
            return {"arguments": _arguments(value)}
        return {"entries": list(value)} if isinstance(value, tuple) else {}
    if issubclass(value, Exception):
        return {"entries": [base.__name__ for base in value.__mro__[:-2]]}
    own = [base for base in value.__mro__ if base.__module__ not in ("builtins", "typing")]
    names = sorted({name for base in own for name in vars(base) if not name.startswith("_")})
    result = {"members": {name: _member(getattr(value, name)) for name in names}}
    if dataclasses.is_dataclass(value):
        result["entries"] = [f.name for f in dataclasses.fields(value) if f.name[0] != "_"]
    if issubclass(value, tuple):
        result["unpacks_to"] = list(value._fields)
    if not getattr(value, "_is_protocol", False) and value.__name__ not in MADE_BY_THE_SEARCH:
        result["arguments"] = _arguments(value)
    return result


def breaks(old, new):
    """Name each way in which a program written against `old` would fail with `new`."""
    kept = [entry for entry in new.get("entries", ()) if entry in old.get("entries", ())]
    if kept != old.get("entries", []):
        yield f"{old['entries']} became {kept}"
    if "unpacks_to" in old and new.get("unpacks_to") != old["unpacks_to"]:
        yield f"it no longer unpacks to {old['unpacks_to']}"
    if "arguments" in old:
        yield from _argument_breaks(old["arguments"], new.get("arguments"))
    for name, member in old.get("members", {}).items():
        if name in new.get("members", ()):
            yield from (f"{name}: {fault}" for fault in breaks(member, new["members"][name]))
        else:
            yield f"{name} is gone"


def flags(parser=None, command="bpc"):
    """Return each flag and positional argument of each command, by the words that lead to it."""
    result, position = {}, 0
    for action in (parser or _parser())._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, child in action.choices.items():
                result |= flags(child, f"{command} {name}")
            continue
        position += not action.option_strings
        for word in action.option_strings or [f"#{position}"]:
            result[f"{command} {word}"] = {
                "values": action.nargs,
                "default": repr(action.default),
                "required": action.required,
                "choices": action.choices and list(action.choices),
            }
    return result


def _member(value):
    return describe(value) if inspect.isroutine(value) and callable(value) else {}


def _arguments(function):
    def default(value):
        return "a function" if inspect.isfunction(value) else repr(value)

    return {
        name: p.kind.name + ("" if p.default is p.empty else f" = {default(p.default)}")
        for name, p in inspect.signature(function).parameters.items()
    }


def _argument_breaks(old, new):
    if new is None:
        yield "it cannot be called"
        return
    order = [name for name in new if new[name].startswith(POSITIONAL)]
    for position, (name, was) in enumerate(old.items()):
        kind, _, default = was.partition(" = ")
        new_kind, _, new_default = new.get(name, "").partition(" = ")
        if new_kind != kind and (new_kind != POSITIONAL[1] or kind.startswith("VAR")):
            yield f"{name} is no longer {kind}"
        elif kind in POSITIONAL and order.index(name) != position:
            yield f"{name} has moved"
        elif default and new_default != default:
            yield f"the default of {name} is no longer {default}"
    for name in new.keys() - old.keys():
        if " = " not in new[name] and not new[name].startswith("VAR"):
            yield f"{name} is new and required"


if __name__ == "__main__":
    paths = [f"{package}.{name}" for package in PACKAGES for name in import_module(package).__all__]
    names = {path: describe(find(path)) for path in sorted(paths + IN_THE_MANUAL)}
    parts = (
        f'"{key}": {{\n' + ",\n".join(f" {json.dumps(k)}: {json.dumps(v)}" for k, v in part.items())
        for key, part in {"names": names, "flags": flags()}.items()
    )
    print("{" + "\n},\n".join(parts) + "\n}}")
