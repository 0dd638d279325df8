// Which samples fall in a communication step.

#include <algorithm>
#include <cfloat>
#include <deque>

namespace rhomon {

// Sample k is at the start time plus k periods. A step takes the samples from its start up to, and
// not including, its end. Without a period, each step takes one sample at its start.
class Timeline {
    // A fraction, so that sample 7 of 10 ms is at 0.07 and not a little after it.
    static constexpr double FRACTION[] = {RHOMON_PERIOD};
    static constexpr double PERIOD = FRACTION[0] / FRACTION[1];
    // A sample this many periods before the end of a step counts as at the end, as in a trace.
    static constexpr double NEAR = 1e-6;
    static constexpr double MOST_SAMPLES = 0x1p32;

    double m_start, m_stop, m_now;
    uint64_t m_steps = 0, m_samples = 0;
    // The periods from now to the next sample. It follows the steps' lengths and not the
    // simulator's time, which drifts if that adds up millions of them.
    double m_wait = 0;
    // Without a period, the times of the samples whose results may still come.
    std::deque<double> m_recent;

    void check(double now, double step, double rounding) const {
        if (!(step > 0 && std::isfinite(step))) {
            throw std::runtime_error("the step is " + shown(step) + " s, and must be above 0");
        }
        if (!(std::abs(now - m_now) <= step / 1000 + rounding && std::isfinite(now))) {
            throw std::runtime_error("the step starts at " + shown(now) +
                                     " s, but the unit is at " + shown(m_now) +
                                     " s; it cannot go back or skip time");
        }
        if (now + step > m_stop + NEAR * step + (m_steps + 1) * rounding) {
            throw std::runtime_error("the step ends at " + shown(now + step) +
                                     " s, after the stop time of " + shown(m_stop) + " s");
        }
        if (PERIOD > 0 && step > MOST_SAMPLES * PERIOD) {
            throw std::runtime_error("a step of " + shown(step) + " s has more than 2^32 samples");
        }
    }

public:
    explicit Timeline(double start = 0, double stop = INFINITY)
        : m_start(start), m_stop(stop), m_now(start) {}

    double now() const { return m_now; }
    uint64_t samples() const { return m_samples; }

    // A time for outputs that belong to no sample yet.
    double before_start() const { return m_start - (PERIOD > 0 ? PERIOD : 1); }

    double time_of(uint64_t sample) const {
        if (PERIOD > 0) return m_start + sample * FRACTION[0] / FRACTION[1];
        return m_recent.at(m_recent.size() - (m_samples - sample));
    }

    // Moves to the end of a step, and gives the number of its samples.
    uint64_t advance(double now, double step) {
        // How far a simulator's arithmetic can move a time of this size.
        const double rounding = 4 * DBL_EPSILON * (std::abs(now) + step);
        check(now, step, rounding);
        uint64_t count = 1;
        if (PERIOD > 0) {
            const double blur = std::min(rounding / PERIOD, 0.01), beyond = step / PERIOD - m_wait;
            count = std::max(std::ceil(beyond - NEAR - blur), 0.0);
            m_wait = std::abs(count - beyond) <= blur ? 0 : count - beyond;
        } else {
            if (m_recent.size() > RHOMON_HORIZON) m_recent.pop_front();
            m_recent.push_back(now);
        }
        m_now = now + step;
        m_steps += 1;
        m_samples += count;
        return count;
    }
};

}  // namespace rhomon
