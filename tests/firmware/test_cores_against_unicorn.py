"""The interpreter leaves the same registers and memory as unicorn, after as many instructions."""

import random

import numpy as np
import pytest
from unicorn_twin import twinned

import bayeslope_kit as bk
from bayeslope_kit import firmware
from bayeslope_kit.firmware.cores import Machine, assembly, build
from bayeslope_kit.firmware.cores._decoder import instructions
from bayeslope_kit.firmware.cores._interpreter import Op

PROGRAMS, STEPS = 10, 300
# sp, s0 (the data) and gp (the log) keep their values. Compressed forms need s1 to a5.
NEAR = ["s1", "a0", "a1", "a2", "a3", "a4", "a5"]
FAR = ["ra", "tp", "a6", "a7", *(f"t{n}" for n in range(7)), *(f"s{n}" for n in range(2, 12))]
INTEGERS = [0, 1, -1, 2, 31, 32, 2**31 - 1, -(2**31), 2**24 + 1, 0x7F80_0001, 0x7FC0_0001]
FLOATS = [0.0, -0.0, 0.5, -0.5, 1.5, 2.5, -2.5, 2.0**31, -(2.0**31), 2.0**32, 1e-40, 3e38]
FLOATS += [np.inf, -np.inf, np.nan]

INTEGER_FORMS = [
    "add|sub|sll|slt|sltu|xor|srl|sra|or|and {d}, {d_or_x}, {x}",
    "mul|mulh|mulhsu|mulhu|div|divu|rem|remu {d}, {x}, {x}",
    "addi|slti|sltiu|xori|ori|andi {d}, {d_or_x}, {imm}",
    "slli|srli|srai {d}, {d_or_x}, {shift}",
    "lui|auipc {d}, {upper}",
    "li {d}, {imm}",
    "mv {d}, {x}",
    "addi {d}, sp, {offset}",
    "addi sp, sp, -{frame}; mv {d}, sp; addi sp, sp, {frame}",
    "lb|lbu|lh|lhu|lw|lw {d}, {offset}({base})",
    "lb|lbu|lh|lhu|lw {d}, {shift}(s0)",
    "sb|sh|sw|sw {x}, {offset}({base})",
    "beq|bne|blt|bge|bltu|bgeu {x}, {x}, 1f; .fill {skip}, 2, 1; not {d}, {d}; 1:",
    "beqz|bnez {x}, 1f; .fill {skip}, 2, 1; not {d}, {d}; 1:",
    "li {d}, 3; 1: .fill {skip}, 2, 1; addi {d}, {d}, -1; bnez {d}, 1b",
    "j 2f; 1: jal {d}, 3f; .fill {leap}, 2, 0; 2: jal 1b; 3:",
    "lla {d}, 1f; jalr {d}; unimp; 1: lla {d}, 2f + 7; jalr {d}, -6({d}); unimp; 2: fence",
]
FLOAT_FORMS = [
    "fadd.s|fsub.s|fmul.s|fdiv.s|fsgnj.s|fsgnjn.s|fsgnjx.s {fd}, {f}, {f}",
    # A product is never a signalling NaN, of which unicorn's minimum follows an older standard.
    "fmul.s f0, {f}, {f}; fmul.s f1, {f}, {f}; fmin.s {fd}, f0, f1",
    "fmul.s f0, {f}, {f}; fmul.s f1, {f}, {f}; fmax.s {fd}, f0, f1",
    "fmadd.s|fmsub.s|fnmadd.s|fnmsub.s {fd}, {f}, {f}, {f}",
    "fsqrt.s {fd}, {f}",
    "feq.s|flt.s|fle.s {d}, {f}, {f}",
    "fclass.s|fmv.x.w {d}, {f}",
    "fcvt.w.s|fcvt.wu.s {d}, {f}, {rounding}",
    "fcvt.s.w|fcvt.s.wu|fmv.w.x {fd}, {x}",
    *["flw {fd}, {offset}({base})"] * 3,
    "fsw {f}, {offset}({base})",
]


def random_step(form, rng):
    def integer():
        return rng.choice(rng.choice([NEAR, NEAR, [*FAR, "zero"]]))

    def floating():
        return f"f{rng.choice([rng.randrange(8, 16), rng.randrange(32)])}"

    names, operands = form.split(" ", 1)
    for mark, draw in (("{x}", integer), ("{f}", floating)):
        while mark in operands:
            operands = operands.replace(mark, draw(), 1)
    d, fd = rng.choice(rng.choice([NEAR, NEAR, FAR])), floating()
    text = f"{rng.choice(names.split('|'))} {operands}".format(
        d=d,
        fd=fd,
        d_or_x=rng.choice([d, integer()]),
        imm=rng.choice([rng.randrange(-32, 32), rng.randrange(-2048, 2048)]),
        shift=rng.randrange(32),
        upper=rng.choice([rng.randrange(1, 32), 2**20 - rng.randrange(1, 32), rng.getrandbits(20)]),
        offset=4 * rng.randrange(rng.choice([32, 64, 256])),
        frame=16 * rng.randrange(1, 32),
        base=rng.choice(["s0", "sp"]),
        skip=rng.randrange(rng.choice([8, 8, 8, 130, 1500])),
        leap=rng.randrange(rng.choice([8, 8, 8, 1000, 3000])),
        rounding=rng.choice(["rne", "rtz", "rdn", "rup", "rmm", "dyn"]),
    )
    # Every result goes to a log, so that a later step cannot hide a wrong one.
    return f"{text}; {f'fsw {fd}' if '{fd}' in form else f'sw {d}'}, 0(gp); addi gp, gp, 4"


def random_programs(core):
    rng, has_fpu = random.Random(core), core == "cluster"
    forms = INTEGER_FORMS + FLOAT_FORMS * 3 * has_fpu
    source = f"int data[256], results[{STEPS}];\n"
    for number in range(PROGRAMS):
        lines = ["addi sp, sp, -1040; sw ra, 1024(sp); lla s0, data; lla gp, results"]
        lines += [f"lw a0, {4 * n}(s0); sw a0, {4 * n}(sp)" for n in range(64)]
        lines += [f"lw {name}, {4 * n}(s0)" for n, name in enumerate(NEAR + FAR)]
        lines += [f"flw f{n}, {128 + 4 * n}(s0)" for n in range(32 * has_fpu)]
        lines += [random_step(rng.choice(forms), rng) for _ in range(STEPS)]
        lines += ["lw ra, 1024(sp); addi sp, sp, 1040; ret"]
        body = "\\n".join(lines)
        source += f'__attribute__((naked)) void program{number}(void) {{ __asm__("{body}"); }}\n'
    return build({"random.c": source}, core)


def random_words(rng):
    kinds = [
        rng.integers(-(2**31), 2**31, 256),
        rng.choice(INTEGERS, 256),
        rng.choice(FLOATS, 256).astype(np.float32).view(np.int32),
        (rng.normal(size=256) * 10.0 ** rng.integers(-2, 5, 256)).astype(np.float32).view(np.int32),
    ]
    return np.choose(rng.integers(0, 4, 256), kinds)


@pytest.mark.parametrize("core", ["fabric", "cluster"])
def test_random_programs(core):
    image, rng = random_programs(core), np.random.default_rng(0)
    machine = Machine(image)
    for counting, rounds in ((True, 1), (False, 20)):
        with twinned(counting) as tally:
            for number in list(range(PROGRAMS)) * rounds:
                machine.array("data", np.int32)[:] = random_words(rng)
                machine.call(f"program{number}")
        assert tally.calls == PROGRAMS * rounds
        assert tally.unicorn_instructions == (tally.instructions if counting else 0)

    ran = machine.counts().by_address
    tried = {instruction.op for at, instruction in instructions(image.code) if at in ran}
    assert tried == {op for op in Op if op != Op.ILLEGAL and (core == "cluster" or op < Op.FADD)}


@pytest.mark.parametrize("design", ["reward", "bayeslope", "adaptive"])
@pytest.mark.parametrize(
    "how",
    [{"build": name} for name in firmware.BUILDS]
    + [{"build": name, "soft_float": True} for name in ("plain", "tuned")]
    + [{"build": "integer", "overflow": True}],
    ids=lambda how: "-".join(map(str, [how["build"], *list(how)[1:]])),
)
def test_the_shipped_firmware(design, how):
    recording = bk.simulate(duration_s=7, heart_rate_bpm=150, r_uv=500, seed=2)
    with twinned() as tally:
        run = firmware.run(recording, design=design, **how)
    assert tally.instructions == run.instructions > 0 and len(run.peaks) > 5


def test_unicorn_counts_as_many_instructions_in_the_firmware():
    with twinned(counting=True) as tally:
        run = firmware.run(bk.simulate(duration_s=4), design="bayeslope", build="tuned")
    assert tally.unicorn_instructions == run.instructions


def test_every_pair_of_awkward_floats():
    results = ["a + b", "a * b", "a / b", "fminf(a, b)", "fmaxf(a, b)", "sqrtf(a)", "a * b - a"]
    results += ["a < b", "a <= b", "a == b", "__builtin_floorf(a)", "__builtin_ceilf(a)"]
    source = f"""#include <math.h>
        void pairs(const float *x, int n, float *out) {{
            for (int i = 0; i < n * n; i++) {{
                float a = x[i / n], b = x[i % n];
                {"".join(f"*out++ = {result};" for result in results)}
            }}
        }}"""
    out = np.zeros((len(FLOATS), len(FLOATS), len(results)), np.float32)
    with twinned():
        Machine(build({"pairs.c": source}, "cluster")).call("pairs", FLOATS, len(FLOATS), out)
    assert np.array_equal(out[:, 0, 10], np.floor(np.float32(FLOATS)), equal_nan=True)


def test_a_fused_multiply_add_rounds_once():
    source = "float fused(float a, float b, float c) { return __builtin_fmaf(a, b, c); }"
    machine = Machine(build({"fused.c": source}, "cluster"))
    # The product is 1 + 2^-11 + 2^-24, halfway between two floats; a double loses the addend.
    a = 1 + 2**-12
    with twinned():
        assert machine.call("fused", a, a, 2.0**-80) == 1 + 2**-11 + 2**-23
        assert machine.call("fused", a, a, -(2.0**-80)) == 1 + 2**-11


def test_the_listing_assembles_to_the_same_instructions():
    image = random_programs("cluster")
    texts = assembly(image)
    ran = [
        (texts[at], instruction._replace(size=0))
        for at, instruction in instructions(image.code)
        if not (Op.BEQ <= instruction.op <= Op.JAL or instruction.name == "auipc")
    ]
    wanted = dict(ran)
    again = build({"again.S": ".option norvc\n" + "\n".join(wanted) + "\n"}, "cluster")
    got = [instruction._replace(size=0) for _, instruction in instructions(again.code)]
    for (text, want), mine in zip(wanted.items(), got, strict=True):
        assert mine == want or text.startswith("mv "), text  # mv has two spellings
    assert len(wanted) > 2000
