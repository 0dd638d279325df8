// Messages to the simulator.

#include <cstdio>
#include <string>

namespace rhomon {

std::string shown(double number) {
    char text[32];
    std::snprintf(text, sizeof text, "%.12g", number);
    return text;
}

std::string in_quotes(const char* text) { return "`" + std::string(text ? text : "") + "`"; }

// Warnings and errors always go out, as the standard asks of a call with such a status.
class Log {
    // Each status has a category, and they are in the same order.
    static constexpr const char* CATEGORIES[] = {"logEvents", "logStatusWarning",
                                                 "logStatusDiscard", "logStatusError"};
    static constexpr unsigned ALL = 15;
    static constexpr unsigned ALWAYS = 1 << int(Status::Warning) | 1 << int(Status::Error);

    const Callbacks m_callbacks;
    const std::string m_instance;
    unsigned m_chosen;

    static unsigned category(const std::string& name) {
        for (int status = 0; status < 4; ++status) {
            if (name == CATEGORIES[status]) return 1 << status;
        }
        return name == "logAll" ? ALL : 0;
    }

public:
    Log(const Callbacks& callbacks, const char* instance, bool is_on)
        : m_callbacks(callbacks), m_instance(instance ? instance : ""), m_chosen(is_on ? ALL : 0) {}

    // Turns on just the named categories, or turns them off. No names mean all.
    Status choose(bool is_on, size_t count, const char* const names[]) {
        Status status = Status::Ok;
        unsigned named = count == 0 ? ALL : 0;
        for (size_t i = 0; i < count; ++i) {
            const unsigned found = names[i] ? category(names[i]) : 0;
            if (!found)
                status = say(Status::Warning, "there is no log category " + in_quotes(names[i]));
            named |= found;
        }
        m_chosen = is_on ? named : m_chosen & ~named;
        return status;
    }

    bool wants(Status status) const {
        return m_callbacks.log && (m_chosen | ALWAYS) >> int(status) & 1;
    }

    Status say(Status status, const std::string& text) const {
        if (!wants(status)) return status;
        // The simulator reads `%` as printf does, and `#` as the start of a value reference.
        std::string format;
        for (const char c : text) format.append(c == '%' || c == '#' ? 2 : 1, c);
        m_callbacks.log(m_callbacks.environment, m_instance.c_str(), status,
                        CATEGORIES[int(status)], format.c_str());
        return status;
    }
};

}  // namespace rhomon
