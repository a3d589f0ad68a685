"""The student's own C: it runs on arrays, and every slip gets a sentence and a line."""

import doctest
import json
import re
import sys
from pathlib import Path

import numpy as np
import pytest

from bayeslope_kit import Chip, simulate
from bayeslope_kit.firmware import compile_c, cores, run
from bayeslope_kit.firmware._cell import Call, Program
from bayeslope_kit.firmware.cores import CompileError, Fault, Image, Machine
from bayeslope_kit.recording import InputError

KINDS = """
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
typedef struct { int16_t a, b; } Pair;
int calls;
void scale(const int16_t *x, float *out, int n, float gain) {
    calls++;
    for (int i = 0; i < n; i++) out[i] = gain * x[i];  // <b>bold</b>
}
int called(void) { return calls; }
double mixed(int8_t a, int64_t b, float c, uint32_t d, double e) { return a + b + c + d + e; }
int64_t wide(int64_t a, int b) { return a * b; }
uint16_t narrow(uint16_t a) { return a + 1; }
int wraps(int a) { return a + 1 > a; }
int second(const Pair *p) { return abs(p[1].b); }
float maths(float x) { return expf(x) + logf(x) + sqrtf(x) + sinf(x) + floorf(x) + log2f(x); }
void clear(int32_t *x, int n) { memset(x, 0, 4 * n); }
"""
FAULTS = """\
#include <string.h>
int forever(int n) {
    int i = 0;
    while (i < n) {}
    return i;
}
int at(const int16_t *x, int i) { return x[i]; }
void put(int32_t *x, int i) { x[i] = 1; }
int wild(int address) { return *(int *)address; }
int big(int i) { volatile int room[5000]; room[i] = 1; return room[0]; }
int down(int n) { volatile int kept = n; return n ? down(n - 1) * kept + down(n / 9999) : 1; }
void clear(int32_t *x, int bytes) { memset(x, 0, bytes); }
int leap(int address) { return ((int (*)(void))address)() + 1; }
void spoil(const int *x) { *(int *)x = 1; }
void trap(void) { __builtin_trap(); }
int fine(void) { return 7; }
"""


@pytest.mark.parametrize("core", ["fabric", "cluster"])
def test_arguments_and_results_take_the_declared_types(core):
    program, out = compile_c(KINDS, core), np.zeros(6)
    program.scale(np.arange(12.0)[::2], out[::-1], 6, 0.5)
    assert out.tolist() == [5, 4, 3, 2, 1, 0]
    assert program.called().value == 1
    assert program.mixed(-3, 0, 0.5, 8, 2.0**40).value == 2**40 + 5.5
    assert program.wide(-(2**40), 3).value == -3 * 2**40
    assert program["narrow"](65535).value == 0
    assert program.wraps(2**31 - 1).value == 0
    assert program.second(np.int16([1, 2, 3, -4])).value == 4
    wanted = sum(f(2.5) for f in (np.exp, np.log, np.sqrt, np.sin, np.floor, np.log2))
    assert program.maths(2.5).value == pytest.approx(wanted, rel=1e-6)


def test_a_call_has_its_own_cost():
    program, x = compile_c(KINDS), np.arange(100)
    long, short, again = (program.scale(x, np.zeros(100), n, 3) for n in (100, 0, 100))
    assert short.cycles < 100 < long.cycles == again.cycles
    assert short.stack_bytes <= long.stack_bytes
    # 6.66 mW at 170 MHz, from the paper.
    assert long.seconds == pytest.approx(long.cycles / 170e6)
    assert long.energy_uj == pytest.approx(long.cycles / 170e6 * 6.66e-3 * 1e6)
    other = compile_c(KINDS, "cluster").wraps(1, chip=Chip(cluster_mhz=50, one_core_mw=5))
    assert other.energy_uj == pytest.approx(other.cycles / 50e6 * 5e-3 * 1e6)


def test_a_call_shows_its_lines_and_assembly_and_says_what_is_modelled():
    program = compile_c(KINDS, "cluster")
    call = program.scale([1, 2], np.zeros(2), 2, 3)
    for shown in (repr(call), call._repr_html_()):
        assert f"{call.cycles:,} cycles" in shown and "counted" in shown and "modelled" in shown
    assert "<b>bold" not in call._repr_html_() and "fmul.s" in call._repr_html_()
    assert re.search(rf"^ *{call.by_line['cell.c', 10]} .* 10 +for \(", repr(call), re.M)
    assert re.search(r"^ *2 +\d+ +[0-9a-f]{4} +fmul\.s", repr(call.assembly), re.M)
    assert "call memset" in repr(program.assembly) or "j memset" in repr(program.assembly)
    assert "scale(x, out, n, gain)" in repr(program) and "scale" in dir(program)


@pytest.mark.parametrize(
    ("function", "arguments", "line", "words"),
    [
        ("forever", [1], 4, "endless loop"),
        ("at", [[1, 2, 3], 3], 7, r"reads x\[3\], but x runs from x\[0\] to x\[2\]"),
        ("at", [[1, 2, 3], -1], 7, r"reads x\[-1\]"),
        ("at", [[], 0], 7, "x is empty"),
        ("put", [np.zeros(5), 5], 8, r"writes x\[5\]"),
        ("put", [np.zeros(5), 10**8], 8, "wild pointer"),
        ("wild", [0], 9, "null pointer"),
        ("wild", [-4], 9, "wild pointer"),
        ("big", [0], 10, "stack overflow"),
        ("down", [5000], 11, "stack overflow"),
        ("clear", [np.zeros(3), 13], 12, r"writes x\[3\].*inside memset"),
        ("leap", [0], 13, "no code"),
        ("spoil", [[1]], 14, "read-only"),
        ("trap", [], 15, "does not have"),
    ],
)
def test_a_fault_names_its_line_and_the_program_lives(function, arguments, line, words):
    program = compile_c(FAULTS)
    with pytest.raises(Fault, match=f"^cell.c, line {line}, in {function}: .*{words}") as caught:
        program[function](*arguments, max_instructions=100_000)
    assert FAULTS.splitlines()[line - 1].strip() in caught.value._render_traceback_()[0]
    assert program.fine().value == 7


def test_an_array_is_out_of_reach_once_its_call_has_ended():
    program = compile_c("const int *p; void keep(const int *x) { p = x; } int use() { return *p; }")
    program.keep([1])
    with pytest.raises(Fault, match="wild pointer"):
        program.use()


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("int f(void) {\n return 1\n}", "line 2: error: expected ';'"),
        ("int g(void);\n\nint f(void) { return g(); }", "line 3: g is used but defined nowhere"),
        ("int f(int x) {\n if (x) return 1;\n}", "line 3: .*does not return a value"),
        ("int f(void) {\n int x;\n return x;\n}", "line 3: .*uninitialized"),
        ('#include <stdio.h>\nvoid f(void) { printf("!"); }', "line 2: .*no screen"),
        ("#include <stdlib.h>\nvoid *f(void) { return malloc(4); }", "line 2: .*no heap"),
    ],
)
def test_a_compile_error_names_its_line(source, words):
    with pytest.raises(CompileError, match=f"^cell.c, {words}") as caught:
        compile_c(source)
    assert not re.search(r"[/\\]\w+[/\\]", str(caught.value))


def test_a_warning_is_shown_each_time(capsys):
    for _ in range(2):
        compile_c("int f(int x) {\n if (x = 3) return 1;\n return 0; }")
        assert "cell.c, line 2: warning" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("use", "words"),
    [
        (lambda p: p.scale([1.5], np.zeros(1), 1, 1), "1.5 is not one"),
        (lambda p: p.scale([40_000], np.zeros(1), 1, 1), "-32,768 to 32,767"),
        (lambda p: p.scale([np.nan], np.zeros(1), 1, 1), "nan is not one"),
        (lambda p: p.scale(["a"], np.zeros(1), 1, 1), "plain numbers"),
        (lambda p: p.scale([[1], [1, 2]], np.zeros(1), 1, 1), "plain numbers"),
        (lambda p: p.scale([1], [0], 1, 1), "may write to it"),
        (lambda p: p.scale([1], np.zeros(1, int), 1, 0.5), "0.5, which your array of int64"),
        (lambda p: p.scale(1, np.zeros(1), 1, 1), "is a pointer"),
        (lambda p: p.scale([1], np.zeros(1), [1], 1), "give it a number"),
        (lambda p: p.scale([1]), r"scale\(x, out, n, gain\) takes 4"),
        (lambda p: p.clear(np.zeros(5_000_000, np.int32), 0), "16 MiB"),
        (lambda p: p.wraps(2**31), "is not one"),
        (lambda p: p.wraps(2**70), "plain numbers"),
        (lambda p: p["missing"](), "no function 'missing'"),
        (lambda p: compile_c(KINDS, "gpu"), "'fabric' or 'cluster'"),
        (lambda p: compile_c(None), "as text"),
        (lambda p: compile_c(""), "no function"),
        (lambda p: compile_c("int a[1 << 28]; int f(int i) { return a[i]; }"), "far more than"),
    ],
)
def test_bad_input_is_explained(use, words):
    with pytest.raises(InputError, match=words):
        use(compile_c(KINDS))


FILTER = "void filter(const int16_t *x, int16_t *out, int n, int reach) {\n"


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (FILTER + "for (int i = 0; i <= n; i++) out[i] = x[i]; }", r"line 2.*writes out\[437\]"),
        (FILTER + "int k; *out = k; }", "line 2.*uninitialized"),
        ("int job;" + FILTER + "}", "line 1: another file has a job too"),
    ],
)
def test_a_slip_in_a_stage_of_the_firmware_names_its_line(source, words):
    with pytest.raises(InputError, match=f"^cell.c, {words}"):
        run(simulate(5), design="reward", code=source)


def test_without_the_extra_a_cell_says_how_to_install_it(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ziglang", None)
    program = compile_c(KINDS)
    assert "[chip]" in capsys.readouterr().out
    call = program.wraps(1)
    assert not program
    assert all("[chip]" in repr(shown) for shown in (program, call, program.assembly))
    with pytest.raises(InputError, match=r"\[chip\]"):
        print(call.cycles)


@pytest.mark.parametrize(
    "found", [*filter(callable, map(vars(cores).get, cores.__all__)), Program, Call]
)
def test_the_examples_run(found, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(found.__doc__, {}, "example", None, 0)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed


def test_a_build_is_reproducible_and_holds_no_path(tmp_path):
    first, second = (cores.build({"kinds.c": KINDS}, flags=[f"-DUNUSED={n}"]) for n in (1, 2))
    assert first is not second and first == second
    first.save(path := tmp_path / "image.json")
    assert not re.search(r"[/\\]", path.read_text())
    assert str(Path(cores.__file__).parent).encode() not in first.constants + first.data
    assert Image.load(path) == first
    assert Machine(Image.load(path)).call("wide", 6, 7) == 42

    path.write_text(json.dumps(json.loads(path.read_text()) | {"version": 2}))
    with pytest.raises(InputError, match="no firmware image"):
        Image.load(path)
