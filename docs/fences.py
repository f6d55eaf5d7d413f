"""Marks the examples in docstrings as code for the reference. Markdown would take `>>>` for nested quotations."""

import re
from typing import Any

import griffe


class Fences(griffe.Extension):  # type: ignore[misc]
    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            obj.docstring.value = re.sub(r"(?m)^>>> .*(?:\n.+)*", "```pycon\n\\g<0>\n```", obj.docstring.value)
