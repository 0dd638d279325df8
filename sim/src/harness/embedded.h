// Drives a wrapped design by function calls. wiring.rs describes the two vectors.

#include <cmath>
#include <functional>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <vector>

double sc_time_stamp() { return 0; }

// Verilator has an empty queue for each thread. If its destructor were registered, the library
// could not be unloaded, and a simulator would go on using it after a rebuild.
extern "C" int __cxa_thread_atexit(void (*)(void*), void*, void*) noexcept { return 0; }

#ifdef __GLIBCXX__
// Our copy of libstdc++ reserves memory for exceptions, which would be lost at each unloading.
namespace __gnu_cxx {
void __freeres() noexcept;
__attribute__((destructor)) static void release_reserve() { __freeres(); }
}  // namespace __gnu_cxx
#endif

namespace rhomon {

using Code = __int128;

struct Result {
    size_t monitor;
    uint64_t sample;
    double robustness;
    bool ok;
};

// One copy of the design. Copies share nothing, and each may be used by one thread at a time.
// A design that hangs gives a std::runtime_error.
class Hardware {
    enum : uint32_t { RHOMON_CONTROL };
    enum : uint32_t { VALID = 1, OK = 2 };

    struct InputField {
        size_t word, words;
    };
    struct ResultField {
        size_t word;  // The flags. The code follows.
        int width, frac_bits;
        uint64_t wait;  // The later samples that a result needs.
    };
    static inline const std::vector<InputField> INPUTS = {RHOMON_INPUT_FIELDS};
    static inline const std::vector<ResultField> RESULTS = {RHOMON_RESULT_FIELDS};
    // Verilator keeps a little global state, which it writes when models come and go.
    static inline std::mutex s_lifetimes;

    const std::function<void(const Result&)> m_on_result;
    std::unique_ptr<VerilatedContext> m_context;
    std::unique_ptr<Design> m_design;
    std::vector<uint64_t> m_results;  // How many each monitor has given.

    double robustness(const ResultField& field, bool ok) const {
        if (field.width == 1) return ok ? INFINITY : -INFINITY;
        const uint32_t* code = &m_design->response[field.word + 1];
        const int words = (field.width + 31) / 32;
        const bool is_negative = code[words - 1] >> 31;
        unsigned __int128 magnitude[2] = {};
        uint64_t carry = is_negative;
        int ones = 0;
        for (int i = 0; i < words; ++i, carry >>= 32) {
            carry += is_negative ? ~code[i] : code[i];
            magnitude[i / 4] |= static_cast<unsigned __int128>(uint32_t(carry)) << i % 4 * 32;
            ones += __builtin_popcount(uint32_t(carry));
        }
        const double steps = double(magnitude[1]) * 0x1p128 + double(magnitude[0]);
        const double size =
            ones == field.width - 1 ? INFINITY : std::ldexp(steps, -field.frac_bits);
        return is_negative ? -size : size;
    }

    void collect() {
        for (size_t monitor = 0; monitor < RESULTS.size(); ++monitor) {
            const uint32_t flags = m_design->response[RESULTS[monitor].word];
            if (!(flags & VALID)) continue;
            const bool ok = flags & OK;
            m_on_result({monitor, m_results[monitor]++, robustness(RESULTS[monitor], ok), ok});
        }
    }

    // Makes one rising edge, and says whether it saw in_ready.
    bool clock(uint32_t control) {
        m_design->stimulus[0] = control;
        m_design->clk = 0;
        m_design->eval();
        const bool is_ready = m_design->response[0] & READY;
        if (control != RESET) collect();
        m_design->clk = 1;
        m_design->eval();
        return is_ready;
    }

    template <class Done>
    static void repeat_until(Done done) {
        for (uint64_t clocks = 0; !done(); ++clocks) {
            if (clocks > RHOMON_BUSY_CLOCKS) throw std::runtime_error("the design hangs");
        }
    }

public:
    explicit Hardware(std::function<void(const Result&)> on_result) : m_on_result(on_result) {
        const std::lock_guard<std::mutex> lock(s_lifetimes);
        m_context = std::make_unique<VerilatedContext>();
#if __has_include("verilated_timing.h")  // Verilator 5, also in builds that state no version.
        m_context->threads(1);
#endif
        m_design = std::make_unique<Design>(m_context.get(), "TOP");
        reset();
    }

    ~Hardware() {
        const std::lock_guard<std::mutex> lock(s_lifetimes);
        Verilated::threadContextp(m_context.get());
        m_design.reset();
        m_context.reset();
    }

    void reset() {
        clock(RESET);
        m_results.assign(RESULTS.size(), 0);
    }

    // Puts a code on an input's port, where it stays.
    void set(size_t input, Code code) {
        for (size_t i = 0; i < INPUTS[input].words; ++i) {
            m_design->stimulus[INPUTS[input].word + i] = uint32_t(code >> 32 * i);
        }
    }

    // Offers the inputs until they are taken.
    void offer(bool last) {
        repeat_until([&] { return clock(OFFERED | (last ? LAST : 0)); });
    }

    // Idles until every result is out that so many real samples settle.
    void await(uint64_t samples) {
        for (size_t monitor = 0; monitor < RESULTS.size(); ++monitor) {
            repeat_until([&] {
                const bool is_out = m_results[monitor] + RESULTS[monitor].wait >= samples;
                if (!is_out) clock(0);
                return is_out;
            });
        }
    }
};

}  // namespace rhomon
