// The numbers and layouts that FMI 2.0 fixes for the platform "default". A Boolean is an int.

#include <cstddef>

namespace rhomon {

using Reference = unsigned;

enum class Status : int { Ok, Warning, Discard, Error };
enum class Interface : int { ModelExchange, CoSimulation };
enum class Question : int { StepStatus, PendingStatus, LastSuccessfulTime, Terminated };

// An enumeration is read and written as an integer.
enum class Type { Real, Integer, Boolean, String };

struct Callbacks {
    void (*log)(void* environment, const char* instance, Status status, const char* category,
                const char* format, ...);
    void* (*allocate)(size_t count, size_t size);
    void (*release)(void* memory);
    void (*step_finished)(void* environment, Status status);
    void* environment;
};

// The states that a unit can be in if its steps neither fail nor run in the background.
enum State : unsigned {
    INSTANTIATED = 1,
    INITIALIZING = 2,
    STEPPING = 4,
    TERMINATED = 8,
    FAILED = 16,

    ANY_STATE = INSTANTIATED | INITIALIZING | STEPPING | TERMINATED | FAILED,
    READABLE = INITIALIZING | STEPPING | TERMINATED | FAILED,
    WRITABLE = INSTANTIATED | INITIALIZING | STEPPING,
    HAS_STATUS = STEPPING | TERMINATED,
};

}  // namespace rhomon
