// Drives a wrapped design in Verilator. pipes.rs describes the commands and the reports.
//
// Usage: PROGRAM DESIGN SEED, where DESIGN is a position in RHOMON_DESIGNS.

#include <unistd.h>

#include "verilated.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

double sc_time_stamp() { return 0; }

namespace {

enum : uint32_t { OFFER, IDLE, ONCE };
enum : uint32_t { EDGE, DONE, HUNG };
enum : uint32_t { OFFERED = 2, LAST = 4, READY = 8, NOTABLE = 16 };
const int REPORTS = 3;  // A descriptor of their own, out of reach of $display.
const uint64_t HEARTBEAT = 1 << 14;

// Commands in and reports out, through buffers.
class Pipes {
    uint32_t m_reports[1 << 14];
    size_t m_reported = 0;
    char m_commands[1 << 16];
    size_t m_next = 0, m_end = 0;

public:
    void flush() {
        const char* bytes = reinterpret_cast<const char*>(m_reports);
        for (size_t left = 4 * m_reported; left > 0;) {
            const ssize_t written = write(REPORTS, bytes, left);
            if (written < 0) exit(1);
            bytes += written;
            left -= written;
        }
        m_reported = 0;
    }

    void put(uint32_t word) {
        if (m_reported == sizeof m_reports / 4) flush();
        m_reports[m_reported++] = word;
    }

    // Reads a word, unless the commands have ended.
    bool get(uint32_t& word) {
        while (m_end - m_next < 4) {
            flush();
            m_end -= m_next;
            memmove(m_commands, m_commands + m_next, m_end);
            m_next = 0;
            const ssize_t count = read(STDIN_FILENO, m_commands + m_end, sizeof m_commands - m_end);
            if (count <= 0) return false;
            m_end += count;
        }
        memcpy(&word, m_commands + m_next, 4);
        m_next += 4;
        return true;
    }
};

struct Design {
    void* model;
    void (*eval)(void* model);
    CData* clk;
    uint32_t* stimulus;
    size_t stimulus_words;
    const uint32_t* response;
    size_t response_words;
};

#if VM_TRACE
VerilatedVcdC* waves;
#endif

template <class Model>
Design make() {
    Model* model = new Model("TOP");
#if VM_TRACE
    waves = new VerilatedVcdC;
    model->trace(waves, 99);
    waves->open("waves.vcd");
#endif
    return {model,
            [](void* model) { static_cast<Model*>(model)->eval(); },
            &model->clk,
            &model->stimulus[0],
            sizeof model->stimulus / 4,
            &model->response[0],
            sizeof model->response / 4};
}

class Driver {
    const Design m_design;
    Pipes m_pipes;
    uint32_t* const m_seen;  // The response at the latest edge.
    uint64_t m_edge = 0;
    uint64_t m_noise;

    void settle(CData clk) {
        *m_design.clk = clk;
        m_design.eval(m_design.model);
#if VM_TRACE
        waves->dump(10 * m_edge + 5 * clk);
#endif
    }

    void report(uint32_t status) {
        m_pipes.put(status);
        m_pipes.put(m_edge);
        m_pipes.put(m_edge >> 32);
        for (size_t i = 0; i < m_design.response_words; ++i) m_pipes.put(m_seen[i]);
    }

    void clock(bool always_report) {
        settle(0);
        uint32_t news = m_design.response[0] & NOTABLE;
        for (size_t i = 0; i < m_design.response_words; ++i) {
            news |= m_seen[i] ^ m_design.response[i];
            m_seen[i] = m_design.response[i];
        }
        const bool beat = m_edge % HEARTBEAT == 0;
        if (news || always_report || beat) report(EDGE);
        if (beat) m_pipes.flush();
        settle(1);
        ++m_edge;
    }

    void make_noise() {
        for (size_t i = 0; i < m_design.stimulus_words; ++i) {
            m_noise = m_noise * 6364136223846793005u + 1442695040888963407u;
            m_design.stimulus[i] = m_noise >> 32;
        }
        m_design.stimulus[0] &= LAST;
    }

    bool offer(uint32_t patience) {
        while (patience-- > 0) {
            clock(false);
            if (m_seen[0] & READY) return true;
        }
        report(HUNG);
        return false;
    }

    bool obey() {
        uint32_t command, count;
        if (!m_pipes.get(command) || !m_pipes.get(count)) {
            report(DONE);
            return false;
        }
        for (size_t i = 0; i < m_design.stimulus_words; ++i) {
            if (!m_pipes.get(m_design.stimulus[i])) return false;
        }
        if (command == OFFER) return offer(count);
        for (; count > 0; --count) {
            if (command == IDLE) make_noise();
            clock(count == 1);
        }
        return true;
    }

public:
    Driver(const Design& design, uint64_t seed)
        : m_design(design), m_seen(new uint32_t[design.response_words]()), m_noise(seed) {}

    void run() {
        while (obey()) {}
#if VM_TRACE
        settle(0);
        waves->close();
#endif
        m_pipes.flush();
    }
};

}  // namespace

int main(int, char** argv) {
    Design (*const designs[])() = {RHOMON_DESIGNS};
    const int seed = atoi(argv[2]);
#if __has_include("verilated_timing.h")  // Verilator 5, also in builds that state no version.
    Verilated::threadContextp()->threads(1);
#endif
    Verilated::randReset(2);  // Registers and memories start with random contents.
    Verilated::randSeed(seed);
    Verilated::traceEverOn(VM_TRACE);
    Driver(designs[atoi(argv[1])](), seed).run();
}
