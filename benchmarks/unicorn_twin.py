"""Run every call of the kit's emulator on unicorn too, and insist on the same outcome."""

import time
from contextlib import contextmanager
from dataclasses import dataclass
from unittest.mock import patch
from weakref import WeakKeyDictionary

import numpy as np
import unicorn
from unicorn import riscv_const as riscv

from bayeslope_kit.firmware.cores import Machine
from bayeslope_kit.firmware.cores._interpreter import BASE, HOST

_X = [riscv.UC_RISCV_REG_X0 + n for n in range(32)]
_F = [riscv.UC_RISCV_REG_F0 + n for n in range(32)]
_BOXED = 0xFFFF_FFFF << 32  # unicorn's float registers are wide enough for doubles
_SIZE = 4 << 20


@dataclass
class Tally:
    calls: int = 0
    instructions: int = 0
    our_seconds: float = 0.0
    unicorn_seconds: float = 0.0
    unicorn_instructions: int = 0


@contextmanager
def twinned(counting=False):
    """Within this, each `Machine.call` is repeated on unicorn. Counting there is slow."""
    tally, twins, run = Tally(), WeakKeyDictionary(), Machine._run

    def count(*_):
        tally.unicorn_instructions += 1

    def twin_of(machine):
        if machine not in twins:
            twin = twins[machine] = unicorn.Uc(unicorn.UC_ARCH_RISCV, unicorn.UC_MODE_RISCV32)
            twin.mem_map(BASE, _SIZE)
            twin.mem_map(HOST & ~0xFFF, 0x1000)
            twin.mem_write(BASE, machine.image.code)
            twin.reg_write(riscv.UC_RISCV_REG_MSTATUS, 0x6000)  # the floating-point unit is on
            if counting:
                twin.hook_add(unicorn.UC_HOOK_CODE, count)
        return twins[machine]

    def both(machine, function, max_instructions, arrays):
        twin, start = twin_of(machine), len(machine.image.code)
        ends = [array.address - BASE + array.length * array.item_bytes for array in arrays]
        memory = machine._memory[start : max([machine._free, *ends])]
        registers = machine._registers.view(np.uint32)
        twin.mem_write(BASE + start, memory.tobytes())
        for name, value in zip(_X[1:], [HOST, BASE + machine._stack_top], strict=False):
            twin.reg_write(name, value)
        for name, value in zip(_X[3:] + _F, registers[3:64].tolist(), strict=True):
            twin.reg_write(name, value | _BOXED if name in _F else value)

        before, began = machine.instructions, time.process_time()
        run(machine, function, max_instructions, arrays)
        between = time.process_time()
        twin.emu_start(machine.image.symbols[function].address, HOST)
        tally.unicorn_seconds += time.process_time() - between
        tally.our_seconds += between - began
        tally.instructions += machine.instructions - before
        tally.calls += 1

        theirs = np.frombuffer(twin.mem_read(BASE + start, len(memory)), np.uint8)
        differing = np.flatnonzero(theirs != memory)
        assert len(differing) == 0, (
            f"{function}: memory differs at {BASE + start + differing[0]:#x}"
        )
        assert [twin.reg_read(name) & 0xFFFF_FFFF for name in _X + _F] == registers[:64].tolist()

    with patch.object(Machine, "_run", both):
        yield tally
