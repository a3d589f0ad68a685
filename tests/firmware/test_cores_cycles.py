"""Cycles against cases worked by hand from the rules in docs/cores.md."""

from functools import cache

import numpy as np
import pytest

from bayeslope_kit.firmware.cores import Machine, build

# Each case ends with `ret`, which is 2 cycles and is written last in each sum. All instructions
# are 32 bits wide and on word boundaries, unless a case says otherwise.
SHORT = ".option rvc; c.nop; .option norvc"
BOTH = {
    "arithmetic": ("add a0, a1, a2; xor a0, a0, a0; lui a1, 5", 3 + 2, 3 + 2),
    "load": ("lw a0, -4(sp); add a1, a2, a3", 2 + 1 + 2, 1 + 1 + 2),
    "load used at once": ("lw a0, -4(sp); add a1, a2, a0", 2 + 1 + 2, 1 + 2 + 2),
    "load used later": ("lh a0, -4(sp); nop; add a1, a0, a0", 2 + 1 + 1 + 2, 1 + 1 + 1 + 2),
    "load stored at once": ("lw a0, -4(sp); sb a0, -8(sp)", 2 + 2 + 2, 1 + 2 + 2),
    "load to zero": ("lw zero, -4(sp); add a0, zero, zero", 2 + 1 + 2, 1 + 1 + 2),
    "branch not taken": ("bne a0, a0, 1f; nop; 1:", 1 + 1 + 2, 1 + 1 + 2),
    "branch taken": ("beq a0, a0, 1f; nop; 1:", 3 + 2, 3 + 2),
    "loop": ("li a0, 10; 1: addi a0, a0, -1; bnez a0, 1b", *[1 + 10 + 9 * 3 + 1 + 2] * 2),
    "jump": ("j 1f; nop; 1:", 2 + 2, 2 + 2),
    "return address just written": ("mv ra, ra", 1 + 2, 1 + 3),
    "return address written earlier": ("mv ra, ra; nop", 1 + 1 + 2, 1 + 1 + 2),
    "return address just loaded": ("sw ra, -4(sp); lw ra, -4(sp)", 2 + 2 + 2, 1 + 1 + 4),
    "jump off a word boundary": (f"j 1f; {SHORT}; 1:", 2 + 2, 3 + 2),
    "branch off a word boundary": (f"beq a0, a0, 1f; {SHORT}; 1:", 3 + 2, 4 + 2),
    "jump to a short instruction": (f"j 1f; {SHORT}; 1: {SHORT}", 2 + 1 + 2, 2 + 1 + 2),
    "no jump off a word boundary": (f"{SHORT}; nop", 1 + 1 + 2, 1 + 1 + 2),
    "mul": ("mul a0, a1, a2; add a0, a0, a0", 3 + 1 + 2, 1 + 1 + 2),
    "mulh": ("mulh a0, a1, a2; mulhu a0, a1, a2; mulhsu a0, a1, a2", 3 * 4 + 2, 3 * 5 + 2),
    "divide by 1": ("li a1, 1; div a0, a0, a1", 1 + 38 + 2, 1 + (3 + 31) + 2),
    "divide by 1000": ("li a1, 1000; remu a0, a0, a1", 1 + 38 + 2, 1 + (3 + 22) + 2),
    "divide by -1": ("li a1, -1; divu a0, a0, a1", 1 + 38 + 2, 1 + 3 + 2),
    "divide by 0": ("rem a0, a0, zero", 2 + 2, (3 + 32) + 2),
}
USE = "fmv.x.w a0, f0"
FLOAT = {
    "add": ("fadd.s f0, f1, f2; fmul.s f3, f1, f2", 1 + 1 + 2),
    "add used at once": (f"fadd.s f0, f1, f2; {USE}", 1 + 2 + 2),
    "add used later": (f"fsub.s f0, f1, f2; nop; {USE}", 1 + 1 + 1 + 2),
    "convert used at once": ("fcvt.w.s a0, f1; fcvt.s.w f0, a0", 1 + 2 + 2),
    "compare used at once": ("flt.s a0, f1, f2; add a0, a0, a0", 1 + 1 + 2),
    "float load used at once": (f"flw f0, -4(sp); {USE}", 1 + 2 + 2),
    "fused as an addend": ("fmadd.s f0, f1, f2, f3; fmadd.s f4, f1, f2, f0", 1 + 3 + 2),
    "fused used later": (f"fnmsub.s f0, f1, f2, f3; nop; {USE}", 1 + 1 + 2 + 2),
    "divide used at once": (f"fdiv.s f0, f1, f2; {USE}", 1 + 12 + 2),
    "root used later": (f"fsqrt.s f0, f1; nop; nop; nop; {USE}", 1 + 3 + 9 + 2),
    "divide never used": ("fdiv.s f10, f1, f2; add a0, a0, a0", 1 + 1 + 2),
}
CASES = [("fabric", name, code, cycles) for name, (code, cycles, _) in BOTH.items()]
CASES += [("cluster", name, case[0], case[-1]) for name, case in (BOTH | FLOAT).items()]


@cache
def image(core):
    functions = [
        f"__attribute__((naked, aligned(4))) void {name.replace(' ', '_').replace('-', 'minus')}"
        f'(void) {{ __asm__(".option push; .option norelax; .option norvc; {code}; ret; '
        '.option pop"); }'
        for its_core, name, code, _ in CASES
        if its_core == core
    ]
    return build({"cases.c": "\n".join(functions)}, core)


@pytest.mark.parametrize(
    ("core", "name", "cycles"), [(core, name, cycles) for core, name, _, cycles in CASES]
)
def test_hand_worked_cycles(core, name, cycles):
    machine = Machine(image(core))
    for calls in (1, 2):  # nothing is left over from the call before
        machine.call(name.replace(" ", "_").replace("-", "minus"))
        assert machine.cycles == calls * cycles


PROFILED = """\
static inline int square(int x) {
    return x * x;
}
int table[100];
int first = 1;
const short steps[6] = {1, 2, 3};
int sum_of_squares(const int *x, int n) {
    int sum = 0;
    for (int i = 0; i < n; i++)
        sum += square(x[i]);
    return sum;
}
float product(float a, float b, float *kept) {
    *kept = a * b;
    return a;
}
int deep(int n) {
    volatile char room[1000];
    room[n] = n;
    return room[n];
}
"""


def test_an_inlined_function_keeps_its_name_and_its_line():
    machine = Machine(build({"p.c": PROFILED}))
    assert "square" not in machine.image.symbols
    assert machine.call("sum_of_squares", np.arange(50), 50) == 49 * 50 * 99 // 6
    counts = machine.counts()
    assert counts.by_function["square"] == counts.by_line["p.c", 2] == 50 * 3
    assert counts.by_line["p.c", 10] == 50 * (2 + 1)  # a load and an add
    assert sum(counts.by_function.values()) == sum(counts.by_line.values()) == machine.cycles
    assert sum(runs for runs, _ in counts.by_address.values()) == machine.instructions


def test_software_float_is_named_and_charged_to_the_line_that_asked():
    cycles = {}
    for core in ("fabric", "cluster"):
        machine, kept = Machine(build({"p.c": PROFILED}, core)), np.zeros(1)
        machine.call("product", 1.5, 2.5, kept)
        counts = machine.counts()
        assert kept[0] == 3.75
        assert sum(counts.by_line.values()) == counts.cycles
        assert counts.by_line["p.c", 14] > counts.by_function.get("__mulsf3", 0)
        cycles[core] = counts.by_function.get("__mulsf3", 0)
    assert cycles["cluster"] == 0 and cycles["fabric"] > 30


def test_memory_is_counted():
    machine = Machine(build({"p.c": PROFILED}, "cluster"))
    assert machine.counts().stack_bytes == 0
    machine.call("deep", 3)
    machine.reserve(96)
    counts = machine.counts()
    assert counts.stack_bytes == 1008  # the stack moves in steps of 16
    assert counts.data_bytes - 96 in range(404, 408)  # up to three bytes of padding
    assert counts.ram_bytes == counts.data_bytes + 1008
    assert counts.code_bytes == len(machine.image.code) + 12
