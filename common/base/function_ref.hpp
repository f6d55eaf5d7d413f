#pragma once

#include <concepts>
#include <memory>
#include <type_traits>
#include <utility>

namespace sumset::detail {

template <class Signature>
class FunctionRef;

/// A parameter that refers to a function object. Unlike std::function it neither copies nor allocates.
template <class Result, class... Arguments>
class FunctionRef<Result(Arguments...)> {
 public:
  template <class Function>
  requires(!std::same_as<Function, FunctionRef> && std::is_invocable_r_v<Result, const Function&, Arguments...>)
      FunctionRef(const Function& function)
  noexcept
      : object_(std::addressof(function)), call_([](const void* object, Arguments... arguments) -> Result {
          return (*static_cast<const Function*>(object))(std::forward<Arguments>(arguments)...);
        }) {}

  Result operator()(Arguments... arguments) const { return call_(object_, std::forward<Arguments>(arguments)...); }

 private:
  const void* object_;
  Result (*call_)(const void*, Arguments...);
};

}  // namespace sumset::detail
