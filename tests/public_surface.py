"""Every public name, argument and flag, as plain data. Run it on a release to record that release."""

import argparse
import dataclasses
import inspect
import json

import segmenter
from segmenter.cli import build_parser

# Documented as not public.
_HIDDEN = {
    "Model": {
        "hmms",
        "grammar",
        "weights",
        "offsets",
        "aligned_offsets",
        "cuts",
        "aligned_cuts",
        "syllabifier",
        "note",
        "graph",
    }
}


def _shown(value):
    return repr(sorted(value) if isinstance(value, frozenset) else value)


def _arguments(function):
    return {
        p.name: {"position": None if p.kind == p.KEYWORD_ONLY else at}
        | ({} if p.default is p.empty else {"default": _shown(p.default)})
        for at, p in enumerate(inspect.signature(function).parameters.values())
    }


def _flags(parser, command):
    found = {command: {}}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, child in action.choices.items():
                found |= _flags(child, f"{command} {name}")
            continue
        for name in action.option_strings or [action.dest]:
            facts = {"values": action.nargs} | (
                {} if action.required else {"default": _shown(action.default)}
            )
            found[command][name] = facts | {f"choice {choice}": True for choice in action.choices or ()}
    return found


def surface():
    found = _flags(build_parser(), "segmenter")
    for name in segmenter.__all__:
        thing = getattr(segmenter, name)
        if not inspect.isclass(thing):
            found[name] = _arguments(thing)
            continue
        is_record = (dataclasses.is_dataclass(thing) or issubclass(thing, tuple)) and name not in _HIDDEN
        found[name] = _arguments(thing) if is_record else {}
        for member, value in inspect.getmembers(thing):
            if member[0] != "_" and member in vars(thing) and member not in _HIDDEN.get(name, ()):
                found[f"{name}.{member}"] = _arguments(value) if inspect.isfunction(value) else {}
    return found


if __name__ == "__main__":
    lines = (f" {json.dumps(name)}: {json.dumps(parts)}" for name, parts in surface().items())
    print("{\n" + ",\n".join(lines) + "\n}")
