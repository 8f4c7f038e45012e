"""Describes what Python programs and scripts can rely on. As a program, records it in released/."""

import argparse
import inspect
import re
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from unittest import mock

import numpy as np

from hdrfuse import cli
from hdrfuse.files import Picture

RELEASED = Path(__file__).parent / "released"
PUBLIC = ("hdrfuse", "hdrfuse.cli", "hdrfuse.exposure", "hdrfuse.files", "hdrfuse.metrics")


def python_interface():
    """A line for each public name, with its arguments if it can be called."""
    for module in map(import_module, PUBLIC):
        for name in module.__all__:
            path, value = f"{module.__name__}.{name}", getattr(module, name)
            yield path + arguments_of(value)
            if inspect.isclass(value):
                yield from members_of(value, path)
    # This class is documented, but has no public name.
    yield from members_of(type(Picture(np.zeros((1, 1, 3))).shot), "hdrfuse.files.Picture.shot")


def members_of(kind, path):
    names = set()
    for base in (base for base in kind.__mro__ if base.__module__.startswith("hdrfuse")):
        assigned = re.findall(r"self\.(\w+)(?:: .+)? = ", inspect.getsource(base))
        names.update(vars(base), inspect.get_annotations(base), assigned)
    for name in sorted(names):
        if not name.startswith("_") or name in ("__call__", "__enter__", "__iter__", "__len__"):
            yield f"{path}.{name}{arguments_of(getattr(kind, name, None))}"


def arguments_of(value):
    try:
        parameters = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):  # a constant, a property or an exception
        return ""
    bare = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    return str(inspect.Signature(bare)).replace("<factory>", "...")


def parser_of(*command):
    with (
        mock.patch.object(argparse.ArgumentParser, "print_help", autospec=True) as print_help,
        suppress(SystemExit),
    ):
        cli.main([*command, "--help"])
    assert print_help.called, f"hdrfuse has no command {command}"
    return print_help.call_args.args[0]


def command_lines():
    """For each command its shortest line, and then that line with each flag and each choice."""
    (commands,) = (action.choices for action in parser_of()._actions if action.choices)
    for command in commands:
        actions = [action for action in parser_of(command)._actions if action.dest != "help"]
        needed = [next(uses_of(action)) for action in actions if action.required]
        yield " ".join([command, *needed])
        for action in actions:
            for use in uses_of(action):
                if use not in needed:
                    yield " ".join([command, *needed, use])


def uses_of(action):
    """Each way to type an argument. 1 serves as a number, a time and a file's name."""
    counts = {None: [1], "?": [0, 1], "+": [1, 2], "*": [0, 1, 2]}.get(action.nargs, [action.nargs])
    for flag in action.option_strings or [""]:
        for count in counts:
            for value in action.choices or [1]:
                yield (flag + f" {value}" * count).strip()


if __name__ == "__main__":
    for name, lines in (("python.txt", python_interface()), ("command.txt", command_lines())):
        (RELEASED / name).write_text("".join(f"{line}\n" for line in lines), "utf-8")
