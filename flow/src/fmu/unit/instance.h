// One instance of the unit: its variables, and what a step does. variables.rs numbers the
// variables.

#include <utility>

namespace rhomon {

const std::vector<const char*> MONITORS = {RHOMON_MONITORS};

class Instance {
    enum : Reference { ROBUSTNESS, VERDICT, TIME, OUTPUTS };
    enum : uint8_t { UNCOVERED = 1, SATURATED = 2 };
    // The real sample and its predictions, and those of them that can matter.
    static constexpr size_t ROWS = 1 + RHOMON_AHEAD;
    static constexpr size_t SENT_ROWS = 1 + std::min<uint64_t>(RHOMON_AHEAD, RHOMON_HORIZON);

    std::vector<double> m_values;  // By value reference.
    std::vector<Code> m_codes;     // The inputs of a step, row by row.
    std::vector<uint8_t> m_warned;
    bool m_has_had_long_step;
    Timeline m_timeline;
    Hardware m_hardware;

    static size_t first_input() { return OUTPUTS * MONITORS.size(); }

    static bool exists(Reference reference, Type type) {
        if (reference < first_input()) {
            const Reference part = reference % OUTPUTS;
            if (part == TIME && !RHOMON_IS_EXACT) return false;
            return type == (part == VERDICT ? Type::Boolean : Type::Real);
        }
        const size_t place = reference - first_input();
        if (place >= ROWS * INPUTS.size()) return false;
        const Input& input = INPUTS[place % INPUTS.size()];
        return type == input.type && (place < INPUTS.size() || !input.is_parameter);
    }

    double& variable(Reference reference, Type type) {
        if (exists(reference, type)) return m_values[reference];
        throw std::runtime_error("no variable of this type has the value reference " +
                                 shown(reference));
    }

    void show(const Result& result) {
        double* const outputs = &m_values[OUTPUTS * result.monitor];
        outputs[TIME] = m_timeline.time_of(result.sample);
        if (outputs[VERDICT] != result.ok && log.wants(Status::Ok)) {
            log.say(Status::Ok, in_quotes(MONITORS[result.monitor]) +
                                    (result.ok ? " is true" : " is false") + " from " +
                                    shown(outputs[TIME]) + " s");
        }
        outputs[VERDICT] = result.ok;
        outputs[ROBUSTNESS] = result.robustness;
    }

    // Rounds one input of a step. Each warning comes once for a signal and its predictions.
    Status round(size_t row, size_t index, double time) {
        const Input& input = INPUTS[index];
        const size_t place = row * INPUTS.size() + index;
        const double value = m_values[first_input() + place];
        const auto finding = [&](const std::string& found) {
            const std::string name = input.name + (row ? "_ahead[" + shown(row) + "]" : "");
            return in_quotes(name.c_str()) + " is " + found + " at " + shown(time) + " s";
        };
        if (std::isnan(value)) throw std::runtime_error(finding("NaN"));

        const Input::Rounded rounded = input.round(value);
        m_codes[place] = rounded.code;
        const uint8_t warning = rounded.is_saturated ? SATURATED
                                : rounded.is_covered ? 0
                                                     : UNCOVERED;
        if (!(warning & ~m_warned[index])) return Status::Ok;
        m_warned[index] |= warning;
        const std::string limit = shown(std::ldexp(double(rounded.code), -input.frac_bits));
        const std::string fault =
            rounded.is_saturated
                ? ", which its port cannot carry, so it saturates at " + limit
                : ", outside its range [" + shown(input.low) + ", " + shown(input.high) + "]";
        return log.say(Status::Warning, finding(shown(value)) + fault);
    }

    // Calls `visit` with each input that the hardware reads in a row.
    template <class Visit>
    static void for_inputs(size_t row, Visit visit) {
        for (size_t index = 0; index < INPUTS.size(); ++index) {
            if (INPUTS[index].is_used && (row == 0 || !INPUTS[index].is_parameter)) visit(index);
        }
    }

    void take_sample() {
        for (size_t row = 0; row < SENT_ROWS; ++row) {
            for_inputs(row, [&](size_t index) {
                m_hardware.set(index, m_codes[row * INPUTS.size() + index]);
            });
            m_hardware.offer(!RHOMON_IS_EXACT && row + 1 == SENT_ROWS);
        }
    }

public:
    Log log;
    State state;

    explicit Instance(const Log& given)
        : m_codes(SENT_ROWS * INPUTS.size()),
          m_hardware([this](const Result& it) { show(it); }),
          log(given) {
        reset();
    }

    void reset() {
        m_values.assign(first_input(), 0);
        for (size_t row = 0; row < ROWS; ++row) {
            for (const Input& input : INPUTS) m_values.push_back(input.start);
        }
        m_warned.assign(INPUTS.size(), 0);
        m_has_had_long_step = false;
        m_hardware.reset();
        set_up(Timeline());
        state = INSTANTIATED;
    }

    // Until its first result, a monitor shows what the hardware does after a reset.
    void set_up(const Timeline& timeline) {
        m_timeline = timeline;
        for (size_t first = 0; first < first_input(); first += OUTPUTS) {
            m_values[first + ROBUSTNESS] = INFINITY;
            m_values[first + VERDICT] = true;
            m_values[first + TIME] = timeline.before_start();
        }
    }

    double now() const { return m_timeline.now(); }

    double get(Reference reference, Type type) { return variable(reference, type); }

    void set(Reference reference, Type type, double value) {
        double& found = variable(reference, type);
        if (reference < first_input()) {
            throw std::runtime_error("the outputs of " + in_quotes(MONITORS[reference / OUTPUTS]) +
                                     " cannot be set");
        }
        found = type == Type::Boolean ? value != 0 : value;
    }

    Status step(double now, double step) {
        const uint64_t first = m_timeline.samples(), count = m_timeline.advance(now, step);
        Status status = Status::Ok;
        if (count == 0) return status;
        if (count > 1 && !std::exchange(m_has_had_long_step, true)) {
            status = log.say(Status::Warning,
                             "the step at " + shown(now) + " s has " + shown(count) +
                                 " samples, which all get the same inputs; "
                                 "steps of one period would show the unit every sample");
        }
        const double time = m_timeline.time_of(first);
        for (size_t row = 0; row < SENT_ROWS; ++row) {
            for_inputs(row,
                       [&](size_t index) { status = std::max(status, round(row, index, time)); });
        }
        for (uint64_t sample = 0; sample < count; ++sample) take_sample();
        m_hardware.await(first + count);
        return status;
    }
};

}  // namespace rhomon
