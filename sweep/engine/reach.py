"""What a user's function reaches of the user's own code."""

import site
import sysconfig
import types
from typing import Any

from .digest import names_in

INSTALLED = (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())


def is_users(module: Any) -> bool:
    """Whether this is Python source that was not installed, and so may be on no worker."""
    if not isinstance(module, types.ModuleType) or module.__name__.split(".")[0] == "dvsweep":
        return False
    if file := vars(module).get("__file__"):
        return file.endswith(".py") and not file.startswith(INSTALLED)
    folders = list(vars(module).get("__path__", ()))  # a package with no __init__.py
    return bool(folders) and not any(folder.startswith(INSTALLED) for folder in folders)


def reach_of(function: Any) -> tuple[set[str], list[Any]]:
    """Every global and attribute name in it and in those that it calls, and their values."""
    names: set[str] = set()
    reached = {id(function): function}
    while True:
        before = len(names), len(reached)
        for value in list(reached.values()):
            value = getattr(value, "py_func", value)
            found = []
            if isinstance(value, types.FunctionType):
                names.update(own := names_in(value.__code__))
                found = [value.__globals__.get(name) for name in own]
                found += [cell.cell_contents for cell in value.__closure__ or ()]
            elif is_users(value):
                found = [vars(value).get(name) for name in names]
            reached |= {id(item): item for item in found}
        if before == (len(names), len(reached)):
            return names, list(reached.values())
