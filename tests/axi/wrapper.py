"""cocotb tests of the AXI wrapper. tests/axi.rs compiles a design, writes job.json beside it with
traces and the model's results, and runs this file in that directory."""

import json
import math
import random
import sys
from pathlib import Path

import cocotb
from client import Client
from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import AxiResp

JOB = json.loads(Path("job.json").read_text())
MANIFEST = json.loads(Path("dut.json").read_text())
MONITORS = [monitor["name"] for monitor in MANIFEST["monitors"]]
LANES = MANIFEST.get("lanes", 1)
RESULT_LANES = MANIFEST["axi"]["results"][0].get("lanes", 1)
LONG, *SHORT = JOB["traces"]
NO_INDEX = 2**48 - 1
OK, PARTIAL, VIOLATION = 1, 2, 4
VIOLATED, UNDECIDED, SEEN, LAST = 1, 2, 4, 32

test = cocotb.test(timeout_time=1, timeout_unit="ms")


def expected(trace, monitor):
    """The beats of a monitor's stream, and whether any result was undecided."""
    results = trace["results"][monitor]
    beats, undecided = [], False
    for index, (robustness, ok, partial) in enumerate(results):
        fails = not ok and (monitor not in JOB["only_last_counts"] or index == len(results) - 1)
        undecided |= fails and partial
        beats.append((robustness, ok * OK + partial * PARTIAL + (fails and not partial) * VIOLATION))
    return beats, undecided


def violations(trace, monitor):
    return [i for i, (_, flags) in enumerate(expected(trace, monitor)[0]) if flags & VIOLATION]


def infinity(client, monitor):
    return 2 ** (client.register("latest", monitor)["width"] - 1) - 1


async def play(client, traces):
    for trace in traces:
        client.send(trace["steps"])
    for trace in traces:
        for monitor in MONITORS:
            assert await client.receive(monitor) == expected(trace, monitor)[0], monitor


async def check_summary(client, traces):
    for monitor in MONITORS:
        beats = [beat for trace in traces for beat in expected(trace, monitor)[0]]
        indices = [index for trace in traces for index in violations(trace, monitor)]
        undecided = any(expected(trace, monitor)[1] for trace in traces)
        latest, flags = beats[-1]
        status = bool(indices) * VIOLATED + undecided * UNDECIDED + SEEN + (flags & 3) * 8 + LAST
        assert await client.read("status", monitor) == status, monitor
        assert await client.read("latest", monitor) == latest, monitor
        assert await client.read("minimum", monitor) == min(beats)[0], monitor
        assert await client.read("violations", monitor) == len(indices), monitor
        assert await client.read("first", monitor) == [*indices, NO_INDEX][0], monitor


async def check_cleared(client, monitor):
    assert await client.read("status", monitor) & (VIOLATED | UNDECIDED | SEEN) == 0
    assert await client.read("minimum", monitor) == infinity(client, monitor)
    assert await client.read("violations", monitor) == 0
    assert await client.read("first", monitor) == NO_INDEX


@test
async def one_clock_of_reset_defines_everything(dut):
    client = await Client(dut, MANIFEST).start()
    for port in JOB["outputs"]:
        assert getattr(dut, port).value.is_resolvable, port
    assert await client.read("id") == 0x52484F01
    assert await client.read("layout") == client.layout["checksum"]
    for name, code in LONG["params"].items():
        assert await client.read("param", name) == code
    for monitor in MONITORS:
        assert await client.read("latest", monitor) == infinity(client, monitor)
        await check_cleared(client, monitor)
    beyond = client.layout["registers"][-1]["offset"] + 32
    assert (await client.bus.read(beyond, 4)).resp == AxiResp.SLVERR
    for address in [0, client.register("minimum", MONITORS[0])["offset"], beyond]:
        assert (await client.bus.write(address, bytes(4))).resp == AxiResp.SLVERR


@test
async def the_wrapper_costs_no_throughput(dut):
    client = await Client(dut, MANIFEST).start()
    playing = cocotb.start_soon(play(client, [LONG]))
    await RisingEdge(dut.s_axis_tvalid)
    await RisingEdge(dut.clk)
    taken = 0
    while dut.s_axis_tvalid.value:
        assert dut.s_axis_tready.value == dut.core.in_ready.value
        assert dut.s_axis_tready.value or MANIFEST["step_clocks"] > 1 or not taken
        taken += int(dut.s_axis_tready.value)
        await RisingEdge(dut.clk)
    runs = LONG["steps"] if MANIFEST["mode"] == "predict" else [LONG["steps"]]
    assert taken == sum(math.ceil(len(run) / LANES) for run in runs)
    await playing


@test
async def stalls_lose_nothing_and_reads_are_coherent(dut):
    client = await Client(dut, MANIFEST).start()
    client.stall_every_channel()
    playing = cocotb.start_soon(play(client, [LONG]))
    while not playing.done():
        possible = [infinity(client, "huge"), *(beat[0] for beat in expected(LONG, "huge")[0])]
        assert await client.read(random.choice(["latest", "minimum"]), "huge") in possible
    await playing
    await check_summary(client, [LONG])

    await client.write("command", None, 1)
    if MANIFEST["mode"] != "exact":
        await client.reset()
    # Only exact mode starts afresh after a trace.
    traces = SHORT if MANIFEST["mode"] == "exact" else SHORT[:1]
    await client.set_params(traces[0]["params"])
    await play(client, traces)
    await check_summary(client, traces)
    await client.assert_silent()


@test
async def a_stopped_sink_holds_the_source_and_the_drain(dut):
    client = await Client(dut, MANIFEST).start()
    playing = cocotb.start_soon(play(client, [LONG]))
    sink, count = client.sinks["slow"], len(LONG["steps"]) // RESULT_LANES
    horizon = math.ceil(JOB["horizon"] / RESULT_LANES)
    wires = sink.bus
    received = 0
    for stop in [0, count - horizon - 2]:
        while received < stop:
            await RisingEdge(dut.clk)
            received += int(wires.tvalid.value and wires.tready.value)
        sink.pause, idle = True, 0
        while idle < 3 * horizon + 40:
            await RisingEdge(dut.clk)
            received += int(wires.tvalid.value and wires.tready.value)
            idle = 0 if dut.s_axis_tvalid.value and dut.s_axis_tready.value else idle + 1
        assert stop or not client.source.idle()
        sink.pause = False
    await playing


@test
async def reset_discards_what_is_queued(dut):
    client = await Client(dut, MANIFEST).start()
    await client.set_params(SHORT[0]["params"])
    client.sinks["quick"].pause = True
    client.send(LONG["steps"])
    await ClockCycles(dut.clk, 90)
    client.source.clear()
    await client.reset()
    client.sinks["quick"].pause = False
    await client.assert_silent()
    assert await client.read("param", "limit") == LONG["params"]["limit"]
    await client.set_params(SHORT[0]["params"])
    await play(client, SHORT[:1])
    await check_summary(client, SHORT[:1])


@test
async def a_parameter_is_never_half_written(dut):
    client = await Client(dut, MANIFEST).start()
    client.stall_every_channel()
    for name, new in [("limit", -1234), ("wide", -0x12_3456_789A)]:
        register, old = client.register("param", name), LONG["params"][name]
        pieces = list(enumerate(new.to_bytes(4 * register["words"], "little", signed=True)))
        for place, byte in random.sample(pieces, len(pieces)):
            await client.bus.write(register["offset"] + place, bytes([byte]))
            assert getattr(dut.core, f"par_{name}").value.signed_integer == old
        await client.write("command", None, 2)
        await RisingEdge(dut.clk)
        assert getattr(dut.core, f"par_{name}").value.signed_integer == new
    await client.write("param", "wide", 7)
    assert await client.read("param", "wide") == -0x12_3456_789A
    for written, held in [(7, 7), (2048, 2047), (-2049, -2048), (1 << 30, 2047)]:
        await client.write("param", "limit", written)
        await RisingEdge(dut.clk)
        assert dut.core.par_limit.value.signed_integer == held
        assert await client.read("param", "limit") == held


@test
async def a_field_too_large_for_its_signal_saturates(dut):
    client = await Client(dut, MANIFEST).start()
    for codes, held in [([2048, 4096, 2], [2047, 4095, 1]), ([-2049, 65535, 0], [-2048, 4095, 0])]:
        client.send([[[*codes, 0]]])
        await client.receive("quick")
        for port, code in zip(MANIFEST["inputs"], held):
            mask = 2 ** port["width"] - 1
            assert getattr(dut.core, port["port"]).value.integer & mask == code & mask


@test
async def the_interrupt_follows_enabled_violations(dut):
    client = await Client(dut, MANIFEST).start()
    assert not dut.irq.value
    await client.set_params(SHORT[0]["params"])
    await play(client, SHORT[:1])
    violated = [monitor for monitor in MONITORS if violations(SHORT[0], monitor)]
    assert len(violated) > 1
    for monitor in violated:
        assert dut.irq.value
        await client.write("irq_enable", monitor, 0)
        assert await client.read("irq_enable", monitor) == 0
    assert not dut.irq.value
    for monitor in violated:
        await client.write("irq_enable", monitor, 1)
        await client.write("clear", monitor, 0)
        assert dut.irq.value
        await client.write("clear", monitor, 1)
        await check_cleared(client, monitor)
        assert not dut.irq.value


@test
async def a_clear_in_mid_trace_splits_it_cleanly(dut):
    """Whichever result the clear meets, the registers sum up the same tail of the trace."""
    client = await Client(dut, MANIFEST).start()
    trace = SHORT[0]
    beats, indices = expected(trace, "quick")[0], violations(trace, "quick")
    tails = [
        [len(bad), [*bad, NO_INDEX][0], min(beats[cut:], default=[infinity(client, "quick")])[0]]
        for cut in [*range(0, len(beats), RESULT_LANES), len(beats)]
        for bad in [[i for i in indices if i >= cut]]
    ]
    found = []
    for delay in range(6, 14):
        await client.reset()
        await client.set_params(trace["params"])
        playing = cocotb.start_soon(play(client, [trace]))
        await ClockCycles(dut.clk, delay)
        await client.write("clear", "quick", 1)
        await playing
        seen = [await client.read(kind, "quick") for kind in ["violations", "first", "minimum"]]
        assert seen in tails
        found.append(seen)
    if MANIFEST["mode"] == "exact":
        assert any(seen not in [tails[0], tails[-1]] for seen in found)


@test
async def counters_carry_and_do_not_wrap(dut):
    client = await Client(dut, MANIFEST).start()
    trace = SHORT[0]
    count = len(violations(trace, "quick"))
    assert count > 3
    for start in [2**24 - 3, NO_INDEX - 2]:
        await client.reset()
        await client.set_params(trace["params"])
        counter = dut.quick_violations_counter
        if RESULT_LANES > 1:
            await RisingEdge(dut.clk)
            beats, counter.low.value = divmod(start, RESULT_LANES)
            high = counter.u_high
            high.high.value, high.low.value = divmod(beats, 2 ** len(high.low))
        else:
            counter.high.value, counter.low.value = divmod(start, 2**24)
        await play(client, [trace])
        assert await client.read("violations", "quick") == min(start + count, NO_INDEX)


if __name__ == "__main__":
    from cocotb.runner import get_results, get_runner

    runner = get_runner("icarus")
    runner.build(sources=["dut.v"], hdl_toplevel="dut", build_dir=".", timescale=("1ns", "1ns"))
    tests, failures = get_results(runner.test("wrapper", "dut", build_dir=".", seed=JOB["seed"]))
    print(f"{tests - failures} of {tests} tests passed")
    sys.exit(failures or not tests)
