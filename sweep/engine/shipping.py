"""A user's function as bytes that a worker can load without any of the user's files."""

import io
import site
import sys
import sysconfig
import threading
import types
from typing import Any

import cloudpickle

from dvsweep.kernels.compiler.user_code import recipe_of

from .digest import names_in

INSTALLED = (sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages())
registering = threading.Lock()  # cloudpickle's list of modules is the whole process's


def is_users(module: Any) -> bool:
    """Whether this is Python source that was not installed, and so may be on no worker."""
    if not isinstance(module, types.ModuleType) or module.__name__.split(".")[0] == "dvsweep":
        return False
    if file := vars(module).get("__file__"):
        return file.endswith(".py") and not file.startswith(INSTALLED)
    folders = list(vars(module).get("__path__", ()))  # a package with no __init__.py
    return bool(folders) and not any(folder.startswith(INSTALLED) for folder in folders)


def names_reached(function: Any) -> set[str]:
    """Every global and attribute name in the function, and in those of the user's that it calls."""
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
            return names


class Packer(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO, names: set[str]) -> None:
        super().__init__(file)
        self.names = names

    def reducer_override(self, value: Any) -> Any:
        if is_users(value):  # only what is used: the rest may be large, or not picklable at all
            used = {name: vars(value)[name] for name in self.names if name in vars(value)}
            return empty_module, (value.__name__,), used
        return recipe_of(value) or super().reducer_override(value)


def empty_module(name: str) -> types.ModuleType:
    return types.ModuleType(name)


def pack(function: Any) -> bytes:
    with registering:
        already = cloudpickle.cloudpickle.list_registry_pickle_by_value()
        modules = {m.__name__: m for m in list(sys.modules.values()) if is_users(m)}
        added = [m for name, m in modules.items() if name not in already and name in sys.modules]
        for module in added:
            cloudpickle.register_pickle_by_value(module)
        try:
            Packer(file := io.BytesIO(), names_reached(function)).dump(function)
        finally:
            for module in added:
                cloudpickle.unregister_pickle_by_value(module)
    return file.getvalue()
