"""Writes the docstrings of the stubs as a C++ table, from which the module takes them: docstrings.py STUBS TABLE.

So each is written once, and editors and help() show the same text.
"""

import ast
import json
import sys
from collections.abc import Iterator
from pathlib import Path


def signature(function: ast.FunctionDef) -> str:
    """In the form that `inspect.signature` reads from the docstring of a built-in function."""
    for argument in ast.walk(function.args):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    return f"{function.name}({ast.unparse(function.args)})\n--\n\n"


def docstrings(stubs: ast.Module) -> Iterator[tuple[str, str]]:
    classes = {node.name: node for node in stubs.body if isinstance(node, ast.ClassDef)}
    for node in stubs.body:
        if isinstance(node, ast.FunctionDef) and (text := ast.get_docstring(node)):
            yield node.name, signature(node) + text
    for name, node in classes.items():
        if text := ast.get_docstring(node):
            yield name, text
        bases = [classes[base.id] for base in node.bases if isinstance(base, ast.Name) and base.id in classes]
        for member in (member for owner in (*bases, node) for member in owner.body):
            if isinstance(member, ast.FunctionDef) and (text := ast.get_docstring(member)):
                yield f"{name}.{member.name}", text


def main() -> None:
    stubs, table = map(Path, sys.argv[1:])
    found = dict(docstrings(ast.parse(stubs.read_text(encoding="utf-8"))))
    table.write_text("".join(f"{{{json.dumps(name)}, {json.dumps(text)}}},\n" for name, text in found.items()))


if __name__ == "__main__":
    main()
