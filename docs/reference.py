"""Prepares the docstrings of the Python module for the reference in the manual."""

import re
from typing import Any

import griffe


class Reference(griffe.Extension):  # type: ignore[misc]
    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        """Marks the examples as code, since Markdown would take `>>>` for nested quotations."""
        if obj.docstring:
            obj.docstring.value = re.sub(r"(?m)^>>> .*(?:\n.+)*", "```pycon\n\\g<0>\n```", obj.docstring.value)

    def on_members(self, *, obj: griffe.Object, **_: Any) -> None:
        """Lists the functions that a stub declares only by overloads. The first overload has the docstring."""
        for name, overloads in getattr(obj, "overloads", {}).items():
            if overloads and name not in obj.members:
                overloads[0].overloads = overloads[1:]
                obj.set_member(name, overloads[0])
