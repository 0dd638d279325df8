"""The AXI wrapper as a user drives it: through cocotbext-axi, knowing only the manifest."""

import random

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotbext.axi import (
    AxiLiteBus,
    AxiLiteMaster,
    AxiResp,
    AxiStreamBus,
    AxiStreamFrame,
    AxiStreamSink,
    AxiStreamSource,
)


def stalls(longest):
    """Spells at full rate, spells of coin tosses, and dead stops."""
    while True:
        chance = random.choice([0, 0.5, 0.5, 1])
        for _ in range(random.randint(1, longest)):
            yield random.random() < chance


def lane_bytes(stream):
    return stream["bytes"] // stream.get("lanes", 1)


class Client:
    def __init__(self, dut, manifest):
        self.dut = dut
        self.manifest = manifest
        self.layout = manifest["axi"]
        self.reset_port = getattr(dut, manifest["reset"]["port"])
        self.reset_level = not manifest["reset"]["active_low"]
        wiring = (dut.clk, self.reset_port, self.reset_level)

        def stream(layout):
            return AxiStreamBus.from_prefix(dut, layout["port_prefix"])

        dut._log.setLevel("WARNING")
        self.source = AxiStreamSource(stream(self.layout["samples"]), *wiring)
        self.sinks = {s["of"]: AxiStreamSink(stream(s), *wiring) for s in self.layout["results"]}
        self.bus = AxiLiteMaster(AxiLiteBus.from_prefix(dut, "s_axi"), *wiring)

    async def start(self):
        cocotb.start_soon(Clock(self.dut.clk, 10, "ns").start(start_high=False))
        await self.reset()
        return self

    async def reset(self):
        """One clock of it must be enough."""
        self.reset_port.value = int(self.reset_level)
        await RisingEdge(self.dut.clk)
        self.reset_port.value = int(not self.reset_level)
        await RisingEdge(self.dut.clk)

    def stall_every_channel(self):
        write, read = self.bus.write_if, self.bus.read_if
        lite = [write.aw_channel, write.w_channel, write.b_channel, read.ar_channel, read.r_channel]
        for channel in [self.source, *lite]:
            channel.set_pause_generator(stalls(6))
        for sink in self.sinks.values():
            sink.set_pause_generator(stalls(70))

    def register(self, kind, of=None):
        return next(r for r in self.layout["registers"] if (r["kind"], r.get("of")) == (kind, of))

    async def read(self, kind, of=None):
        register = self.register(kind, of)
        answer = await self.bus.read(register["offset"], 4 * register["words"])
        assert answer.resp == AxiResp.OKAY
        return int.from_bytes(answer.data, "little", signed=register["signed"])

    async def write(self, kind, of, value):
        register = self.register(kind, of)
        data = value.to_bytes(4 * register["words"], "little", signed=register["signed"])
        assert (await self.bus.write(register["offset"], data)).resp == AxiResp.OKAY

    async def set_params(self, params):
        for name, code in params.items():
            await self.write("param", name, code)
        await self.write("command", None, 2)

    def sample(self, codes):
        data = bytearray(random.randbytes(lane_bytes(self.layout["samples"])))
        for field, code in zip(self.layout["samples"]["fields"], codes, strict=True):
            start, size = field["offset"], field["bytes"]
            data[start : start + size] = code.to_bytes(size, "little", signed=field["signed"])
        return bytes(data)

    def send(self, steps):
        packets = [b"".join(self.sample(codes) for codes in step) for step in steps]
        if self.manifest["mode"] != "predict":
            self.source.send_nowait(AxiStreamFrame(b"".join(packets)))
            return
        for index, packet in enumerate(packets):
            self.source.send_nowait(AxiStreamFrame(packet, tuser=int(index == len(packets) - 1)))

    async def receive(self, monitor):
        """The robustness and the flags of each result, up to tlast."""
        stream = next(s for s in self.layout["results"] if s["of"] == monitor)
        robustness, flags = stream["fields"]
        data = (await self.sinks[monitor].recv()).tdata
        size = lane_bytes(stream)
        beats = [data[at : at + size] for at in range(0, len(data), size)]
        return [
            (int.from_bytes(b[: robustness["bytes"]], "little", signed=True), b[flags["offset"]])
            for b in beats
        ]

    async def assert_silent(self):
        await ClockCycles(self.dut.clk, 40)
        assert all(sink.empty() and sink.idle() for sink in self.sinks.values())
