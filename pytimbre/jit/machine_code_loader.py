"""Machine code for this computer, made and loaded through LLVM alone."""

import ctypes
from typing import Any

import llvmlite.binding as llvm

# numba wraps a C function in code that would report an exception. Our kernels raise none, so it never runs.
_UNREACHABLE = ("gil_ensure", "gil_release", "unpickle", "do_raise", "runtime_build_excinfo_struct")
_loaded: list[Any] = []  # the code lives only as long as its LLVM execution engine


def target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(
        cpu=llvm.get_host_cpu_name(),
        features=llvm.get_host_cpu_features().flatten(),
        opt=3,
        reloc="static" if target.name.startswith("x86") else "default",  # as numba chooses for its own code
        codemodel="jitdefault",
        jit=True,
    )


def load(object_file: bytes, symbol: str) -> int:
    """The address of a function in an object file."""
    for name in _UNREACHABLE:
        if not llvm.address_of_symbol(f"numba_{name}"):
            llvm.add_symbol(f"numba_{name}", ctypes.cast(ctypes.pythonapi.Py_FatalError, ctypes.c_void_p).value)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(object_file))
    engine.finalize_object()
    _loaded.append(engine)
    return int(engine.get_function_address(symbol))
