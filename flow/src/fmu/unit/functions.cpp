// The functions of FMI 2.0 for co-simulation, each with the states that allow it.

#include <cstring>

using namespace rhomon;

namespace {

const char* describe(State state) {
    switch (state) {
        case INSTANTIATED:
            return "before fmi2EnterInitializationMode";
        case INITIALIZING:
            return "in initialization mode";
        case STEPPING:
            return "after fmi2ExitInitializationMode";
        case TERMINATED:
            return "after fmi2Terminate";
        default:
            return "after an error, until fmi2Reset";
    }
}

void require(bool holds, const char* fault) {
    if (!holds) throw std::runtime_error(fault);
}

Status fail(const Log& log, const char* function, const std::exception& error) noexcept {
    try {
        log.say(Status::Error, std::string(function) + ": " + error.what());
    } catch (const std::bad_alloc&) {
    }
    return Status::Error;
}

// Runs a function's body. No exception gets out: each is an error, after which steps are refused.
template <class Body>
Status call(Instance* unit, const char* function, unsigned allowed, Body body) {
    if (!unit) return Status::Error;
    try {
        if (unit->state & allowed) return body();
        throw std::runtime_error(std::string("this call is not allowed ") + describe(unit->state));
    } catch (const std::exception& error) {
        unit->state = FAILED;
        return fail(unit->log, function, error);
    }
}

Status change_state(Instance* unit, const char* function, State from, State to) {
    return call(unit, function, from, [&] {
        unit->state = to;
        return Status::Ok;
    });
}

Status refuse(Instance* unit, const char* function) {
    return call(unit, function, ANY_STATE, []() -> Status {
        throw std::runtime_error("the unit cannot do this, as its modelDescription.xml says");
    });
}

Status no_status(Instance* unit, const char* function) {
    return call(unit, function, HAS_STATUS, [&] {
        return unit->log.say(Status::Discard,
                             std::string(function) + ": the unit has no such status");
    });
}

template <class Value>
Status answer(Instance* unit, const char* function, Value* place, Value value) {
    return call(unit, function, HAS_STATUS, [&] {
        require(place, "the pointer is null");
        *place = value;
        return Status::Ok;
    });
}

// Calls `access` with each index of the arrays of a call that gets or sets values.
template <class Access>
Status for_each(Instance* unit, const char* function, unsigned allowed, const Reference* references,
                size_t count, const void* values, Access access) {
    return call(unit, function, allowed, [&] {
        require(count == 0 || (references && values), "an array is null");
        for (size_t i = 0; i < count; ++i) access(i);
        return Status::Ok;
    });
}

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

const char* fmi2GetTypesPlatform() { return "default"; }
const char* fmi2GetVersion() { return "2.0"; }

Instance* fmi2Instantiate(const char* name, Interface interface, const char* guid,
                          const char* /*resources*/, const Callbacks* callbacks, int /*is_visible*/,
                          int is_logging) {
    if (!callbacks) return nullptr;
    try {
        const Log log(*callbacks, name, is_logging);
        try {
            require(name && name[std::strspn(name, " \t\r\n")], "the instance has no name");
            require(interface == Interface::CoSimulation, "the unit is for co-simulation only");
            if (guid && std::strcmp(guid, RHOMON_GUID) == 0) return new Instance(log);
            throw std::runtime_error("the GUID is " + in_quotes(guid) + ", but this library's is " +
                                     in_quotes(RHOMON_GUID) + "; import the unit again");
        } catch (const std::exception& error) {
            fail(log, __func__, error);
        }
    } catch (const std::bad_alloc&) {
    }
    return nullptr;
}

void fmi2FreeInstance(Instance* unit) { delete unit; }

Status fmi2SetDebugLogging(Instance* unit, int is_on, size_t count,
                           const char* const categories[]) {
    return call(unit, __func__, ANY_STATE, [&] {
        require(count == 0 || categories, "the array is null");
        return unit->log.choose(is_on, count, categories);
    });
}

Status fmi2SetupExperiment(Instance* unit, int /*has_tolerance*/, double /*tolerance*/,
                           double start, int has_stop, double stop) {
    return call(unit, __func__, INSTANTIATED, [&] {
        require(std::isfinite(start), "the start time is not finite");
        require(!has_stop || stop >= start, "the stop time is before the start time");
        unit->set_up(Timeline(start, has_stop ? stop : INFINITY));
        return Status::Ok;
    });
}

Status fmi2EnterInitializationMode(Instance* unit) {
    return change_state(unit, __func__, INSTANTIATED, INITIALIZING);
}
Status fmi2ExitInitializationMode(Instance* unit) {
    return change_state(unit, __func__, INITIALIZING, STEPPING);
}
Status fmi2Terminate(Instance* unit) { return change_state(unit, __func__, STEPPING, TERMINATED); }

Status fmi2Reset(Instance* unit) {
    return call(unit, __func__, ANY_STATE, [&] {
        unit->reset();
        return Status::Ok;
    });
}

Status fmi2DoStep(Instance* unit, double now, double step, int /*is_final*/) {
    return call(unit, __func__, STEPPING, [&] { return unit->step(now, step); });
}

#define ACCESSORS(TYPE, Value)                                                                \
    Status fmi2Get##TYPE(Instance* unit, const Reference references[], size_t count,          \
                         Value values[]) {                                                    \
        return for_each(unit, __func__, READABLE, references, count, values,                  \
                        [&](size_t i) { values[i] = unit->get(references[i], Type::TYPE); }); \
    }                                                                                         \
    Status fmi2Set##TYPE(Instance* unit, const Reference references[], size_t count,          \
                         const Value values[]) {                                              \
        return for_each(unit, __func__, WRITABLE, references, count, values,                  \
                        [&](size_t i) { unit->set(references[i], Type::TYPE, values[i]); });  \
    }
ACCESSORS(Real, double)
ACCESSORS(Integer, int)
ACCESSORS(Boolean, int)

// No variable is a string, so only an empty list succeeds.
Status fmi2GetString(Instance* unit, const Reference references[], size_t count,
                     const char* values[]) {
    return for_each(unit, __func__, READABLE, references, count, values,
                    [&](size_t i) { unit->get(references[i], Type::String); });
}

Status fmi2SetString(Instance* unit, const Reference references[], size_t count,
                     const char* const values[]) {
    return for_each(unit, __func__, WRITABLE, references, count, values,
                    [&](size_t i) { unit->set(references[i], Type::String, 0); });
}

Status fmi2GetRealStatus(Instance* unit, Question question, double* value) {
    if (!unit || question != Question::LastSuccessfulTime) return no_status(unit, __func__);
    return answer(unit, __func__, value, unit->now());
}

Status fmi2GetBooleanStatus(Instance* unit, Question question, int* value) {
    if (question != Question::Terminated) return no_status(unit, __func__);
    return answer(unit, __func__, value, 0);
}

Status fmi2GetStatus(Instance* unit, Question, Status*) { return no_status(unit, __func__); }
Status fmi2GetIntegerStatus(Instance* unit, Question, int*) { return no_status(unit, __func__); }
Status fmi2GetStringStatus(Instance* unit, Question, const char**) {
    return no_status(unit, __func__);
}

// The standard wants these to exist, even in a unit that lacks their capabilities.
#define REFUSED(function, ...) \
    Status function(Instance* unit, ##__VA_ARGS__) { return refuse(unit, __func__); }
REFUSED(fmi2CancelStep)
REFUSED(fmi2GetFMUstate, void**)
REFUSED(fmi2SetFMUstate, void*)
REFUSED(fmi2FreeFMUstate, void**)
REFUSED(fmi2SerializedFMUstateSize, void*, size_t*)
REFUSED(fmi2SerializeFMUstate, void*, char*, size_t)
REFUSED(fmi2DeSerializeFMUstate, const char*, size_t, void**)
REFUSED(fmi2GetDirectionalDerivative, const Reference*, size_t, const Reference*, size_t,
        const double*, double*)
REFUSED(fmi2SetRealInputDerivatives, const Reference*, size_t, const int*, const double*)
REFUSED(fmi2GetRealOutputDerivatives, const Reference*, size_t, const int*, double*)

}  // extern "C"
#pragma GCC visibility pop
