"""Compile the kernel, and write to standard output an object file that runs without Numba."""

import sys
from typing import Any

import llvmlite.binding as llvm
import numba

from essdb.engines.certified.kernel.sweep import run
from essdb.engines.certified.machine_code import CLOCK_SYMBOL, ENTRY_SYMBOL, target_machine


def _object_file(entry: Any) -> bytes:
    ((signature, result),) = entry.overloads.items()
    module, machine = llvm.parse_assembly(entry.inspect_llvm(signature)), target_machine()
    for function in module.functions:
        if function.name == result.fndesc.mangled_name:
            function.name = ENTRY_SYMBOL
        elif not function.is_declaration:
            function.linkage = "internal"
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
    sys.stdout.buffer.write(_object_file(run))
