"""Pickling a user's function so that a worker can load it without any of the user's files."""

import io
import sys
import threading
import types
from typing import Any

import cloudpickle

from dvsweep.kernels.compiler.user_code import reduce_jitted

from .dependencies import is_user_module, referenced_objects

# cloudpickle's list of modules is the whole process's. One problem's pickle may hold another's.
registering = threading.RLock()


class FunctionPickler(cloudpickle.Pickler):
    """A pickler that copies from the user's modules only the names that the function uses."""

    def __init__(self, file: io.BytesIO, names: set[str]) -> None:
        super().__init__(file)
        self.names = names

    def reducer_override(self, value: Any) -> Any:
        if is_user_module(
            value
        ):  # only what is used: the rest may be large, or not picklable at all
            used = {name: vars(value)[name] for name in self.names if name in vars(value)}
            return empty_module, (value.__name__,), used
        return reduce_jitted(value) or super().reducer_override(value)


def empty_module(name: str) -> types.ModuleType:
    return types.ModuleType(name)


def pickle_function(function: Any, in_packages: bool = True) -> bytes:
    """Return a pickle of a function that includes whatever it uses from the user's own modules."""
    with registering:
        already = cloudpickle.cloudpickle.list_registry_pickle_by_value()
        modules = {m.__name__: m for m in list(sys.modules.values()) if is_user_module(m)}
        added = [m for name, m in modules.items() if name not in already and name in sys.modules]
        for module in added:
            cloudpickle.register_pickle_by_value(module)
        try:
            names = referenced_objects(function, in_packages)[0]
            FunctionPickler(file := io.BytesIO(), names).dump(function)
        finally:
            for module in added:
                cloudpickle.unregister_pickle_by_value(module)
    return file.getvalue()
