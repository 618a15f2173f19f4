"""A hash of loaded code, under which its compiled form is cached."""

import hashlib
import inspect
import sys
from collections.abc import Iterator
from enum import Enum
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = {"numba", "numpy", "llvmlite", *sys.stdlib_module_names}


def fingerprint(*roots: Any) -> str:
    """A hash of functions' code, and of every function and constant that they reach.

    It describes what this process has loaded, and so what the compiler will see. Source files
    would not do: they may have been edited since they were imported.
    """
    words = _describe(roots, set())
    return hashlib.sha256("\n".join(words).encode()).hexdigest()[:12]


def _describe(value: Any, seen: set[int]) -> Iterator[str]:
    if isinstance(value, FunctionType | type):
        yield f"{value.__module__}.{value.__qualname__}"
        if id(value) not in seen and value.__module__.partition(".")[0] not in _LIBRARIES:
            seen.add(id(value))
            yield from _describe(_parts(value), seen)
    elif hasattr(value, "__wrapped__"):  # a compiled function, or an instruction
        yield from _describe((getattr(value, "targetoptions", None), value.__wrapped__), seen)
    elif isinstance(value, CodeType):
        yield repr((value.co_code, value.co_names, value.co_argcount))
        yield from _describe(value.co_consts, seen)
    elif isinstance(value, tuple | list | dict | set | frozenset):
        items = value.items() if isinstance(value, dict) else value
        yield f"{type(value).__name__} {len(value)} {getattr(value, '_fields', '')}"
        for item in sorted(items, key=repr) if isinstance(value, set | frozenset) else items:
            yield from _describe(item, seen)
    elif isinstance(value, np.ndarray):
        yield repr((value.dtype, value.shape, value.tobytes()))
    else:
        yield value.__name__ if isinstance(value, ModuleType) else repr(value)


def _parts(value: Any) -> list[Any]:
    """What a function or a class hands to the compiler."""
    if isinstance(value, type):
        members = [(m.name, m.value) for m in value] if issubclass(value, Enum) else None
        fields = getattr(value, "_fields", ())
        nested = inspect.get_annotations(value).values()
        defaults = getattr(value, "_field_defaults", None)
        return [members, fields, defaults, [kind for kind in nested if isinstance(kind, type)]]
    code, scope = value.__code__, value.__globals__
    names = list(dict.fromkeys(_names_in(code)))
    used = [scope[name] for name in names if name in scope]
    modules = [each for each in used if isinstance(each, ModuleType)]
    own = [vars(each) for each in modules if each.__name__.partition(".")[0] not in _LIBRARIES]
    used += [module[name] for module in own for name in names if name in module]
    # Named tuples that arrive as arguments are not named in the code, but their order counts.
    used += [kind for kind in value.__annotations__.values() if hasattr(kind, "_fields")]
    if value.__doc__ and code.co_consts[0] == value.__doc__:
        code = code.replace(co_consts=(None, *code.co_consts[1:]))
    return [code, value.__defaults__, [c.cell_contents for c in value.__closure__ or ()], used]


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
