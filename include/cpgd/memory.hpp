// Who owns what: workspaces, handles, and the arrays at which settings point. Part of cpgd.hpp.
#ifndef CPGD_MEMORY_HPP
#define CPGD_MEMORY_HPP

#include "call.hpp"

namespace cpgd::detail {

// Doubles for the core. They are not cleared, so room that a call does not touch costs nothing.
class Memory {
  public:
    explicit Memory(size_t count) : len(count), cells(new double[count]) {}
    double *data() const noexcept { return cells.get(); }
    const size_t len;

  private:
    std::unique_ptr<double[]> cells;
};

// The handle that `init` builds in `len` new doubles. It keeps them alive, and what it has `borrowed`.
template <class T, class Init, class... Arguments>
std::shared_ptr<T> build(size_t len, std::shared_ptr<const void> borrowed, Init init, Arguments... arguments) {
    const auto home = std::make_shared<std::pair<Memory, std::shared_ptr<const void>>>(len, std::move(borrowed));
    return std::shared_ptr<T>(home, result<T *>(init, arguments..., home->first.data(), len));
}

// A handle that calls change. It can be moved but not copied, since a copy would share its state.
template <class T> class Stateful {
  public:
    Stateful(Stateful &&) noexcept = default;
    Stateful &operator=(Stateful &&) noexcept = default;
    T *get() noexcept { return handle.get(); }
    const T *get() const noexcept { return handle.get(); }

  protected:
    explicit Stateful(std::shared_ptr<T> built) : handle(std::move(built)) {}

  private:
    std::shared_ptr<T> handle;
};

// The values at which a struct of settings points. They never move, and copies of it share them.
class Kept {
  public:
    template <class T> const T &add(T value) {
        const auto kept = std::make_shared<const T>(std::move(value));
        values.push_back(kept);
        return *kept;
    }

  private:
    std::vector<std::shared_ptr<const void>> values;
};

template <class T> std::vector<T> copied(const T *values, size_t len) {
    return std::vector<T>(values, values + len);
}

template <class T> std::optional<T> copied_unless_null(const T *value) {
    return value ? std::optional<T>(*value) : std::nullopt;
}

inline std::vector<std::string> strings(const char *const *texts, size_t len) {
    return std::vector<std::string>(texts, texts + len);
}

// The strings as C takes them. They live as long as `kept`.
inline const char *const *c_strings(std::vector<std::string> texts, Kept &kept) {
    std::vector<const char *> pointers;
    for (const std::string &text : kept.add(std::move(texts))) {
        if (text.find('\0') != std::string::npos)
            throw Error({CPGD_ERROR_TEXT, pointers.size(), 0, 0, "a column's name has a NUL in it"});
        pointers.push_back(text.c_str());
    }
    return kept.add(std::move(pointers)).data();
}

#if defined(CPGD_STD)

// The C struct of a handle's contents. It keeps the handle alive, and so its own pointers valid.
template <class Contents> class Info : public Contents {
  public:
    Info(const Contents &contents, std::shared_ptr<const void> handle = nullptr)
        : Contents(contents), owner(std::move(handle)) {}

  private:
    std::shared_ptr<const void> owner;
};

// Handles never change, so copies share one, and so do a fit and its parts.
template <class T, void (*release)(T *)> class Owner {
  public:
    explicit Owner(std::shared_ptr<const T> shared) : handle(std::move(shared)) {}
    // Takes over a handle from the C API.
    explicit Owner(T *raw) : handle(std::shared_ptr<T>(raw, release)) {}
    const T *get() const noexcept { return handle.get(); }

  protected:
    template <class Function> std::string json(Function function) const {
        const std::unique_ptr<char, void (*)(char *)> text(result<char *>(function, get()), cpgd_string_free);
        return text.get();
    }
    template <class Contents, class Function> Info<Contents> inspect(Function function) const {
        return {report<Contents>(function, get()), handle};
    }
    // A handle that belongs to this one, and keeps it alive.
    template <class Part> std::shared_ptr<const Part> part(const Part *inner) const {
        return std::shared_ptr<const Part>(handle, inner);
    }
    std::shared_ptr<const T> handle;
};

#endif

} // namespace cpgd::detail

#endif
