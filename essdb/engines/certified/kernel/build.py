"""Compile the kernel, and write to standard output an object file that runs without Numba."""

import sys
from typing import Any

import llvmlite.binding as llvm
import numba

from essdb.engines.certified.kernel.sweep import run
from essdb.engines.certified.machine_code import CLOCK_SYMBOL, ENTRY_SYMBOL, WALK_SYMBOL, target_machine
from essdb.engines.certified.two_player.kernel.walk import walk


def _module(entry: Any, symbol: str) -> Any:
    """The function and all that it calls, of which only the function is visible, under this name."""
    ((signature, result),) = entry.overloads.items()
    module = llvm.parse_assembly(entry.inspect_llvm(signature))
    for function in module.functions:
        if function.name == result.fndesc.mangled_name:
            function.name = symbol
        elif not function.is_declaration:
            function.linkage = "internal"
    return module


def _object_file() -> bytes:
    module, machine = _module(run, ENTRY_SYMBOL), target_machine()
    module.link_in(_module(walk, WALK_SYMBOL))
    # The kernel's loops are short and already on vectors: unrolling or vectorising them only adds set-up.
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_vectorization = tuning.loop_unrolling = tuning.loop_interleaving = False
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(module, builder)
    foreign = [f.name for f in module.functions if f.is_declaration and not f.name.startswith(("llvm.", CLOCK_SYMBOL))]
    if foreign:
        sys.exit(f"with Numba {numba.__version__} the kernel calls {', '.join(foreign)}")
    return bytes(machine.emit_object(module))


if __name__ == "__main__":
    sys.stdout.buffer.write(_object_file())
