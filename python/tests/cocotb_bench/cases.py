"""cocotb tests, many of which fail. `test_cocotb.py` says how each must end.

After `start`, sample k is taken at 10 k + 25 ns from the test's own start.
"""

import cocotb
from cocotb.triggers import FallingEdge, RisingEdge, Timer
from cocotb.types import LogicArray
from cocotb.utils import get_sim_time

import rhomon
from rhomon.cocotb import Bits, Watch

LEVEL = "input int level in [-128, 127];"
LOW = rhomon.Spec(f"{LEVEL} monitor low = level < 50")
HANDSHAKE = "input bool request; input bool grant;"
ANSWERED = rhomon.Spec(f"{HANDSHAKE} monitor answered = request -> eventually[1,3] grant")
CALM = rhomon.Spec(f"{LEVEL} input bool request; monitor calm = request -> always[0,9] level < 50")


async def tick(clk):
    print("started at", get_sim_time("ns"), flush=True)
    while True:
        for level in 0, 1:
            clk.value = level
            await Timer(5, "ns")


async def play(dut, **columns):
    for row in zip(*columns.values(), strict=True):
        for name, value in zip(columns, row):
            getattr(dut, name).value = value
        await RisingEdge(dut.clk)


async def start(dut):
    cocotb.start_soon(tick(dut.clk))
    await play(dut, rst=[1, 1], valid=[1, 1], request=[0, 0], grant=[0, 0], next_level=[0, 0])
    dut.rst.value = 0


@cocotb.test()
async def an_undriven_reset_and_its_unknown_registers_are_passed_over(dut):
    cocotb.start_soon(tick(dut.clk))
    async with Watch(LOW, dut, dut.clk, reset=dut.rst) as watch:
        await RisingEdge(dut.clk)
        await play(dut, rst=[1, 0, 0, 0], next_level=[0, -100, 49, 0])
    assert watch.traces[0]["low"].min_robustness == 1


@cocotb.test()
async def a_violation_stops_the_test(dut):
    await start(dut)
    async with Watch(LOW, dut, dut.clk):
        await play(dut, next_level=[1, 53, 1, 1])
        raise RuntimeError("the test went on")


@cocotb.test()
async def the_last_edge_counts(dut):
    await start(dut)
    async with Watch(LOW, dut, dut.clk):
        await play(dut, next_level=[53, 0])


@cocotb.test()
async def the_only_edge_counts(dut):
    await start(dut)
    await play(dut, next_level=[53])
    async with Watch(LOW, dut, dut.clk):
        await RisingEdge(dut.clk)


@cocotb.test()
async def nothing_counts_after_the_block(dut):
    await start(dut)
    async with Watch(LOW, dut, dut.clk):
        await play(dut, next_level=[0, 53])
    await play(dut, next_level=[53, 53])


@cocotb.test()
async def a_missed_deadline(dut):
    await start(dut)
    async with Watch(ANSWERED, dut, dut.clk):
        await play(dut, request=[1, 0, 1, 0, 0, 0, 0], grant=[0, 0, 1, 0, 0, 0, 1])


@cocotb.test()
async def a_pending_violation_at_the_end(dut):
    await start(dut)
    async with Watch(CALM, dut, dut.clk):
        await play(dut, request=[1, 1, 0, 0], next_level=[0, 60, 0, 0])


@cocotb.test()
async def a_pending_violation_at_a_forced_pass(dut):
    await start(dut)
    async with Watch(CALM, dut, dut.clk):
        await play(dut, request=[1, 0], next_level=[60, 0])
        if hasattr(cocotb, "pass_test"):
            cocotb.pass_test()
        raise cocotb.result.TestSuccess


@cocotb.test()
async def a_watch_in_a_task_that_outlives_the_test(dut):
    async def watch_for_ever():
        async with Watch(CALM, dut, dut.clk):
            await Timer(1, "ms")

    await start(dut)
    cocotb.start_soon(watch_for_ever())
    await play(dut, request=[1, 0, 0], next_level=[60, 0, 0])


@cocotb.test()
async def a_pending_violation_at_a_reset(dut):
    await start(dut)
    async with Watch(CALM, dut, dut.clk, reset_n=dut.rst_n):
        await play(dut, request=[1, 0, 0, 0], next_level=[60, 0, 0, 0], rst=[0, 0, 1, 0])


@cocotb.test()
async def early_mode_does_not_wait(dut):
    await start(dut)
    async with Watch(CALM, dut, dut.clk, mode="early"):
        await play(dut, request=[1, 0, 0, 0], next_level=[60, 0, 0, 0])


@cocotb.test()
async def a_reset_forgets_the_past(dut):
    await start(dut)
    async with Watch(ANSWERED, dut, dut.clk, reset=dut.rst, fail_on_vacuous=True) as watch:
        await play(dut, request=[1, 1, 0, 0, 0, 0], rst=[0, 1, 0, 0, 0, 0])
    assert [trace["answered"].verdict for trace in watch.traces] == ["undecided", "satisfied"]


@cocotb.test()
async def an_undecided_result_may_fail(dut):
    await start(dut)
    async with Watch(ANSWERED, dut, dut.clk, fail_on_undecided=True):
        await play(dut, request=[0, 1, 0])


@cocotb.test()
async def a_vacuous_monitor_warns(dut):
    await start(dut)
    async with Watch(ANSWERED, dut, dut.clk):
        await play(dut, request=[0, 0])


@cocotb.test()
async def a_vacuous_monitor_may_fail(dut):
    await start(dut)
    async with Watch(ANSWERED, dut, dut.clk, fail_on_vacuous=True):
        await play(dut, request=[0, 0])


@cocotb.test()
async def a_whole_trace_is_judged_at_its_end(dut):
    await start(dut)
    spec = rhomon.Spec(f"{HANDSHAKE} monitor a = eventually grant; monitor b = eventually request")
    async with Watch(spec, dut, dut.clk):
        await play(dut, grant=[0, 1, 0])


@cocotb.test()
async def only_enabled_edges_count(dut):
    await start(dut)
    async with Watch(LOW, dut, dut.clk, enable=dut.valid):
        await play(dut, next_level=[99, LogicArray("X" * 8), 0, 51, 0], valid=[1, 0, 0, 1, 1])


@cocotb.test()
async def no_sample_is_no_pass(dut):
    await start(dut)
    async with Watch(LOW, dut, dut.clk, enable=lambda: False):
        await play(dut, next_level=[0, 0])


@cocotb.test()
async def falling_edges_and_parameters(dut):
    await start(dut)
    spec = rhomon.Spec(f"{LEVEL} param int limit = 50 in [0, 99]; level < limit")
    async with Watch(spec, dut, dut.clk, falling=True, set={"limit": 5}):
        await play(dut, next_level=[7])
        await FallingEdge(dut.clk)


@cocotb.test()
async def each_kind_of_signal_has_its_value(dut):
    await start(dut)
    await play(dut, next_level=[-7])
    spec = rhomon.Spec(
        f"""{LEVEL} input int cells[2] in [0, 255]; input enum gear {{park, drive}}
        level == -7 and whole == -7 and half == -3.5 and cells[0] == 200 and cells[1] == 249
        and fine == -1.75 and coarse == 996 and sum == 3 and gear == drive"""
    )
    signals = {
        "fine": Bits(dut.level, signed=True, frac_bits=2),
        "coarse": Bits(dut.level, signed=False, frac_bits=-2),
        "sum": lambda: int(dut.valid.value) + 2,
        "gear": dut.valid,
    }
    async with Watch(spec, dut, dut.clk, signals=signals):
        await play(dut, next_level=[-7])


@cocotb.test()
async def a_sign_is_not_guessed(dut):
    await start(dut)
    async with Watch(rhomon.Spec("level > 0 or true"), dut, dut.clk):
        await play(dut, next_level=[-7, 0, 0])


@cocotb.test()
async def an_unknown_bit_fails(dut):
    await start(dut)
    await play(dut, next_level=[LogicArray("0000X0Z1")])
    async with Watch(LOW, dut, dut.clk):
        await play(dut, next_level=[0, 0])


@cocotb.test()
async def unknown_bits_are_skipped_only_at_the_start(dut):
    await start(dut)
    await play(dut, next_level=[LogicArray("X" * 8)])
    async with Watch(LOW, dut, dut.clk, skip_unset=True):
        await play(dut, next_level=[0, LogicArray("Z" * 8), 0, 0])


@cocotb.test()
async def a_reset_that_becomes_unknown_fails(dut):
    await start(dut)
    async with Watch(LOW, dut, dut.clk, reset=dut.rst):
        await play(dut, rst=[0, LogicArray("X"), 0])


@cocotb.test()
async def another_failure_keeps_its_reason(dut):
    await start(dut)
    async with Watch(rhomon.Spec("input bool grant; eventually grant"), dut, dut.clk):
        await play(dut, grant=[0, 0])
        raise RuntimeError("the test's own reason")


@cocotb.test()
async def mistakes_are_explained(dut):
    await start(dut)
    mistakes = [
        (rhomon.Spec("speed > 0"), {}, "the design has no signal `speed`"),
        (LOW, {"signals": {"levle": dut.level}}, "no monitor reads a signal `levle`"),
        (LOW, {"signals": {"level": dut.level.value}}, "without `.value`"),
        (LOW, {"signals": {"level": dut}}, "`level` cannot be read"),
        (LOW, {"reset": dut.rst, "reset_n": dut.rst_n}, "give one of them"),
    ]
    for spec, options, words in mistakes:
        try:
            Watch(spec, dut, dut.clk, **options)
        except rhomon.Error as error:
            assert words in str(error)
        else:
            raise AssertionError(words)
    Watch(LOW, dut, dut.clk)
