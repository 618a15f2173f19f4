"""How kernels are compiled, cached and spread over threads.

All use of Numba's private interface is in this file. Under NUMBA_DISABLE_JIT=1 every kernel runs as
plain Python instead, with the same results.
"""

import gc
import os
import struct
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cached_property, update_wrapper, wraps
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.extending import intrinsic, typeof_impl

from aero.core.fingerprint import fingerprint
from aero.core.interpreted import as_record, interpreted

_UNFIT = (
    f"aero cannot compile its solvers with Numba {numba.__version__}, whose internals differ from "
    'those of the versions that it knows. Install one of them: pip install "numba>=0.60,<0.69".'
)
try:
    from llvmlite import ir
    from numba.core.caching import FunctionCache
    from numba.core.ccallback import CFunc
    from numba.core.codegen import JITCodeLibrary
    from numba.core.compiler import Compiler
    from numba.core.errors import NumbaError, NumbaExperimentalFeatureWarning
except ImportError as error:
    raise ImportError(_UNFIT) from error

Function = TypeVar("Function", bound=Callable[..., Any])
CompileError = NumbaError
INTERPRETED = bool(numba.config.DISABLE_JIT)  # type: ignore[attr-defined]
uint64: Any = int if INTERPRETED else numba.uint64
"""Makes an index unsigned, which spares a kernel the test for a negative one."""
RECORD = types.voidptr
"""In the signature of `call_at`: an array or a record, which the callback takes as a record."""

# No "nnan" or "ninf": NaN checks must survive. No "reassoc": sums must not depend on a point's
# place in its batch. Without Numba's runtime (_nrt) arrays are not reference-counted, which would
# dominate small functions; in return a kernel cannot allocate, and takes its workspace.
_ARITHMETIC: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract", "nsz"},
    "_nrt": False,
}
_OPTIONS: dict[str, Any] = _ARITHMETIC | {"nogil": True, "no_cfunc_wrapper": True}
_FIRST_CALL = threading.RLock()
_CALLBACKS: list[Any] = [None]  # solvers hold addresses, so the code must stay


def inline(function: Function) -> Function:
    """A small function that is merged into its callers, so that their loops can vectorise."""
    return _inner(function, forceinline=True)


def kernel(function: Function) -> Function:
    """A compiled function that other kernels call."""
    return _inner(function)


def summing(function: Function) -> Function:
    """A kernel whose sums may be reordered, so that they vectorise. For use within one point."""
    return _inner(function, fastmath=_OPTIONS["fastmath"] | {"reassoc"})


def entry(function: Function) -> Function:
    """A kernel that Python calls. It is cached on disk, and says so when it has to compile."""
    if INTERPRETED:
        return cast(Function, interpreted(function))
    ready: list[Callable[..., Any]] = []

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if ready:
            return ready[0](*arguments)
        with _FIRST_CALL, _numba_checked():
            named = _named_by_content(function)
            compiled: Any = numba.njit(pipeline_class=_Announced, **_OPTIONS)(named)
            compiled = ready[0] if ready else _with_cache(compiled, named)
            compiled.compile(tuple(map(numba.typeof, arguments)))
            ready.append(compiled)
        return compiled(*arguments)

    return cast(Function, call)


def callback(function: Callable[..., Any], signature: Any, cache: bool) -> int:
    """The address at which `call_at` reaches `function`.

    The calling kernel does not depend on `function`, so one compiled solver serves any number.
    """
    with _FIRST_CALL, _numba_checked():
        if INTERPRETED:
            _CALLBACKS.append((function, signature.args))
            return len(_CALLBACKS) - 1
        named = _named_by_content(function) if cache else function
        kinds = signature.args, signature.return_type
        options = _ARITHMETIC | {"_nrt": not cache}  # a user's own function may make arrays
        compiled: Any = CFunc(named, kinds, {}, options, _Announced if cache else Compiler)
        (_with_cache(compiled, named) if cache else compiled).compile()
        _CALLBACKS.append(compiled)
        return int(compiled.address)


def call_at(signature: Any) -> Callable[..., Any]:
    """An instruction `call(address, arguments)` for any `callback` with this signature."""

    def in_python(address: int, given: Any) -> Any:
        function, kinds = _CALLBACKS[address]
        parts = zip(given, signature.args, kinds, strict=True)
        return function(*(as_record(v, own.dtype) if k == RECORD else v for v, k, own in parts))

    def call(context: Any, address: Any, given: Any) -> Any:
        kinds = [g if k == RECORD else k for g, k in zip(given, signature.args, strict=True)]

        def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
            passed = [builder.extract_value(values[1], i) for i in range(len(kinds))]
            for i, kind in enumerate(kinds):
                if signature.args[i] == RECORD and isinstance(kind, types.Array):
                    passed[i] = context.make_array(kind)(context, builder, passed[i]).data
            result = context.get_value_type(signature.return_type)
            function = ir.FunctionType(result, [value.type for value in passed])
            return builder.call(builder.inttoptr(values[0], function.as_pointer()), passed)

        return signature.return_type(types.intp, types.Tuple(kinds)), emit

    return _instruction(call, in_python)


def _instruction(builder: Callable[..., Any], in_python: Callable[..., Any]) -> Callable[..., Any]:
    return in_python if INTERPRETED else cast(Callable[..., Any], intrinsic(builder))


def _reinterpretation(source: str, target: str) -> Callable[..., Any]:
    """An instruction that keeps a number's bits. The types are named as in `struct`."""
    kinds = {"d": types.float64, "q": types.int64}

    def convert(context: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.bitcast(arguments[0], context.get_value_type(kinds[target]))

        return kinds[target](kinds[source]), emit

    return _instruction(convert, lambda value: struct.unpack(target, struct.pack(source, value))[0])


def _weighted_fours(context: Any, values: Any, starts: Any, weights: Any) -> Any:
    result = types.UniTuple(types.float64, 4)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.DoubleType(), 4)
        lanes = [ir.Constant(ir.IntType(32), lane) for lane in range(4)]
        data = context.make_array(values)(context, builder, arguments[0]).data
        total = None
        for index in range(len(starts)):
            start, weight = (builder.extract_value(each, index) for each in arguments[1:])
            address = builder.bitcast(builder.gep(data, [start]), vector.as_pointer())
            spread = ir.Constant(vector, ir.Undefined)
            for lane in lanes:
                spread = builder.insert_element(spread, weight, lane)
            term = builder.fmul(builder.load(address, align=8), spread, flags=["contract"])
            total = term if total is None else builder.fadd(total, term, flags=["contract"])
        parts = [builder.extract_element(total, lane) for lane in lanes]
        return context.make_tuple(builder, result, parts)

    return result(values, starts, weights), emit


def _weighted_fours_in_python(values: Any, starts: Any, weights: Any) -> Any:
    total: Any = sum(w * values[at : at + 4] for at, w in zip(starts, weights, strict=True))
    return tuple(total)


bits_of, from_bits = _reinterpretation("d", "q"), _reinterpretation("q", "d")
weighted_fours = _instruction(_weighted_fours, _weighted_fours_in_python)
"""Σ weight·values[start : start + 4], of (values, starts, weights), in vector instructions."""


def _inner(function: Function, **changes: Any) -> Function:
    return function if INTERPRETED else cast(Function, _Inner(function, **changes))


class _Inner:
    """Kernels call a version without an entry for Python, which is quicker to compile."""

    def __init__(self, function: Callable[..., Any], **changes: Any) -> None:
        update_wrapper(self, function)
        self.py_func, self.targetoptions = function, _OPTIONS | changes

    @cached_property
    def for_kernels(self) -> Any:
        bare: dict[str, Any] = {"no_cpython_wrapper": True, "pipeline_class": _ForLinking}
        return numba.njit(**self.targetoptions, **bare)(self.py_func)

    @cached_property
    def for_python(self) -> Any:
        return numba.njit(**self.targetoptions)(self.py_func)

    def __call__(self, *arguments: Any) -> Any:
        return self.for_python(*arguments)


@typeof_impl.register(_Inner)
def _type_in_kernels(function: _Inner, context: Any) -> Any:
    return numba.typeof(function.for_kernels)


class _LinkedLibrary(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _ForLinking(Compiler):
    """Stops short of machine code. Numba would optimise a kernel again at each level of calls."""

    def compile_extra(self, function: Any) -> Any:
        context = self.state.targetctx = self.state.targetctx.subtarget()
        self.state.library = _LinkedLibrary(context.codegen(), function.__qualname__)
        # Numba wants some built-in function of its own to know each compiled one by.
        context.get_executable = lambda *_: [].copy
        return super().compile_extra(function)


class _Announced(Compiler):
    """Tells the user of the wait, and shortens it."""

    told = False

    def compile_extra(self, function: Any) -> Any:
        if not _Announced.told:
            _Announced.told = True
            print("aero: compiling a solver; later runs use the cached copy.", file=sys.stderr)
        with _without_collector(), _signatures_remembered(), warnings.catch_warnings():
            # Numba remarks on each record that begins with another's fields, as a ring does.
            warnings.simplefilter("ignore", NumbaExperimentalFeatureWarning)
            return super().compile_extra(function)


@contextmanager
def _without_collector() -> Iterator[None]:
    """The garbage collector would take a tenth of a compilation, and find little."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


@contextmanager
def _signatures_remembered() -> Iterator[None]:
    """Numba searches all its rules for each `+` and `abs`, which takes a fifth of a compilation.

    It compiles under a global lock, so nothing but the kernel at hand meets this shortcut.
    """
    kind: Any = types.Function
    search, found = kind.get_call_type, {}

    def look_up(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
        if keywords:
            return search(function, context, arguments, keywords)
        if (key := (function, *arguments)) not in found:
            found[key] = search(function, context, arguments, keywords)
        return found[key]

    kind.get_call_type = look_up
    try:
        yield
    finally:
        kind.get_call_type = search


class _Cache(FunctionCache):
    """A damaged cache is written anew, and one that cannot be written is done without."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            found = super().load_overload(signature, context)
        except Exception:  # a truncated pickle can raise nearly anything
            return self._forget()
        # Two processes that compile at once may give one file name to different signatures.
        wanted = tuple(getattr(signature, "args", signature))
        return found if found is None or found.signature.args == wanted else self._forget()

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception:
            self._forget()

    def _forget(self) -> None:
        with suppress(OSError):
            os.unlink(self._cache_file._index_path)


def _named_by_content(function: Any) -> Any:
    """Numba watches only the function's own file. Its cache is keyed by this name."""
    named = FunctionType(
        function.__code__, function.__globals__, None, function.__defaults__, function.__closure__
    )
    named.__qualname__ = f"{function.__qualname__}_{fingerprint(_OPTIONS, function)}"
    return named


def _with_cache(compiled: Any, function: Any) -> Any:
    with suppress(RuntimeError):  # neither the install folder nor the user's cache is writable
        compiled._cache = _Cache(function)
    return compiled


@contextmanager
def _numba_checked() -> Iterator[None]:
    """Blames a failure on Numba if the smallest kernel that uses this file's means fails too."""
    try:
        yield
    except Exception as error:
        try:
            inner = inline(lambda x: from_bits(bits_of(x)))

            def probe(x: float) -> Any:
                return inner(x)

            _with_cache(probe, probe)
            CFunc(probe, ((types.float64,), types.float64), {}, _ARITHMETIC, Compiler).compile()
            numba.njit(**_OPTIONS)(probe)(1.0)
        except Exception:
            raise RuntimeError(_UNFIT) from error
        raise


def thread_count() -> int:
    """Numba's setting: NUMBA_NUM_THREADS, or what `numba.set_num_threads` was given."""
    try:
        numba.threading_layer()
    except ValueError:  # asking Numba itself would start its thread pool, which forks badly
        return int(numba.config.NUMBA_NUM_THREADS)  # type: ignore[attr-defined]
    return int(numba.get_num_threads())


def in_chunks(work: Callable[[slice], None], count: int, chunk: int) -> None:
    """Call `work` on consecutive slices of `range(count)`, on several threads where that pays.

    The slices do not depend on the number of threads. The threads end with the call, so it is
    safe from the caller's own threads and across a fork. Choose `chunk` for a few milliseconds.
    """
    slices = [slice(start, min(start + chunk, count)) for start in range(0, count, chunk)]
    threads = min(thread_count(), len(slices)) if len(slices) > 1 else 1
    if threads == 1:
        for part in slices:
            work(part)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        list(pool.map(work, slices))
    finally:
        pool.shutdown(cancel_futures=True)
