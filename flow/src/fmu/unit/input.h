// From a simulator's value to the code on a port, as `eval --fixed` rounds a trace.

namespace rhomon {

constexpr Code code(int64_t high, uint64_t low) { return high * (Code(1) << 64) + low; }

// Rounds ties to even, whatever rounding mode the simulator has set.
double nearest(double value) {
    const double away = std::round(value);
    return std::abs(away - value) == 0.5 ? 2 * std::round(value / 2) : away;
}

// A signal or a parameter.
struct Input {
    const char* name;
    Type type;
    bool is_parameter, is_used, is_whole;
    int frac_bits;
    Code least, most;  // The port's codes.
    double low, high;  // The values that the error bound covers.
    double start;
    Code start_code;  // Rounded from the specification's digits, of which a double may lose some.

    struct Rounded {
        Code code;
        bool is_saturated, is_covered;
    };

    Rounded round(double value) const {
        if (value == start) return {start_code, false, true};
        if (is_whole) value = nearest(value);
        const double steps = nearest(std::ldexp(value, frac_bits));
        // Both limits are 0 or a power of two, and so exact in a double.
        if (steps < double(least)) return {least, true, false};
        if (steps >= double(static_cast<unsigned __int128>(most) + 1)) return {most, true, false};
        return {Code(steps), false, low <= value && value <= high};
    }
};

const std::vector<Input> INPUTS = {RHOMON_INPUTS};

}  // namespace rhomon
