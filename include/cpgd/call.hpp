// Calls into cpgd.h: errors as exceptions, settings at their defaults, and the control. Part of cpgd.hpp.
#ifndef CPGD_CALL_HPP
#define CPGD_CALL_HPP

#include "../cpgd.h"

#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cpgd {

using Vector = std::vector<double>;

class Error : public std::runtime_error {
  public:
    explicit Error(const cpgd_error &error) : std::runtime_error(error.message), detail(error) {}
    cpgd_code code() const noexcept { return detail.code; }
    cpgd_error detail;
};

// Calls any function of cpgd.h that ends in a cpgd_error *, and throws if it fails.
template <class Function, class... Arguments> void call(Function function, Arguments... arguments) {
    cpgd_error error;
    if (function(arguments..., &error) != CPGD_OK) throw Error(error);
}

namespace detail {

// As call, for a function whose last output is a T.
template <class T, class Function, class... Arguments> T result(Function function, Arguments... arguments) {
    T value{};
    call(function, arguments..., &value);
    return value;
}

// As call, for a function whose last output is `len` doubles.
template <class Function, class... Arguments>
Vector doubles(size_t len, Function function, Arguments... arguments) {
    Vector values(len);
    call(function, arguments..., values.data());
    return values;
}

// As call, for a function whose last output is a struct that starts with its size.
template <class T, class Function, class... Arguments> T report(Function function, Arguments... arguments) {
    T value{};
    value.size = sizeof value;
    call(function, arguments..., &value);
    return value;
}

template <class T, cpgd_code (*init)(T *, size_t)> struct Defaults : T {
    Defaults() : T{} {
        if (init(this, sizeof(T)) != CPGD_OK)
            throw Error({CPGD_ERROR_STRUCT_SIZE, 0, 0, 0, "the library is older than cpgd.h"});
    }
};

// C sees only pointers, so the lengths of vectors are checked here.
inline void require(bool holds, const char *message) {
    if (holds) return;
    cpgd_error error{CPGD_ERROR_WRONG_LENGTH, 0, 0, 0, {}};
    std::string_view(message).copy(error.message, sizeof error.message - 1);
    throw Error(error);
}

inline size_t product(size_t a, size_t b) {
    if (b != 0 && a > SIZE_MAX / b) throw Error({CPGD_ERROR_TOO_LARGE, 0, 0, 0, "a size overflows"});
    return a * b;
}

// No exception may cross the library. This holds one from a callback until the library has returned.
class Thrown {
  public:
    // What `callback` returns, or 1 if it throws.
    template <class Callback> int32_t guard(Callback callback) noexcept {
        try {
            return callback();
        } catch (...) {
            if (!first) first = std::current_exception();
            return 1;
        }
    }
    void rethrow() const {
        if (first) std::rethrow_exception(first);
    }

  private:
    std::exception_ptr first;
};

} // namespace detail

struct Control {
    // Returns true to stop. If it throws, the work stops and the exception is thrown again.
    std::function<bool(cpgd_stage stage, uint64_t done, uint64_t total)> on_progress;
    int64_t threads = CPGD_DEFAULT;
    double time_limit = CPGD_DEFAULT;

    // Calls `work` with the C form of this control.
    template <class Work> void apply(Work work) const {
        struct State {
            const Control *control;
            detail::Thrown thrown;
        } state{this, {}};

        detail::Defaults<cpgd_control, cpgd_control_init> raw;
        raw.threads = threads;
        raw.time_limit = time_limit;
        raw.user = &state;
        raw.on_progress = [](void *user, cpgd_stage stage, uint64_t done, uint64_t total) -> int32_t {
            State &self = *static_cast<State *>(user);
            const auto &callback = self.control->on_progress;
            return self.thrown.guard([&] { return callback && callback(stage, done, total); });
        };

        work(&raw);
        state.thrown.rethrow();
    }
};

namespace detail {

// As Control::apply, for work that has a result.
template <class Work> auto under(const Control &control, Work work) {
    std::optional<decltype(work(nullptr))> value;
    control.apply([&](const cpgd_control *raw) { value.emplace(work(raw)); });
    return std::move(*value);
}

// The threads for which a workspace must have room.
inline size_t threads_of(const Control &control) {
    return control.threads > 1 ? static_cast<size_t>(control.threads) : 1;
}

} // namespace detail
} // namespace cpgd

#endif
