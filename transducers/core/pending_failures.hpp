// Faults that were met on nodes that may yet turn out not to be on the query's path.
//
//   a[z]/b[xs:integer(.) = 1] on <a><b>x</b></a>     the cast fails at </b>, and is forgotten at </a>
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string_view>

#include "runtime/context/budget.hpp"
#include "runtime/formulas/formulas.hpp"
#include "xsift/error.hpp"

namespace xsift::transducers {

class PendingFailures final : runtime::Watcher {
 public:
  PendingFailures(runtime::Formulas& formulas, runtime::Budget& budget, std::string_view holder)
      : formulas_(formulas), budget_(budget), holder_(holder) {}

  // Does the work, and returns whether it succeeded. Its fault is thrown as soon as `guard` is true.
  template <typename Work>
  bool attempt(runtime::Formula guard, const Work& work) {
    try {
      work();
      return true;
    } catch (const InputError& error) {
      if (formulas_.is_true(guard)) throw;
      if (formulas_.is_false(guard)) return false;
      if (!watcher_) watcher_ = formulas_.add_watcher(*this);
      budget_.charge(bytes_of(error), holder_);
      failures_.emplace(++token_, Failure{error, guard});
      formulas_.hold(guard);
      formulas_.watch(guard, *watcher_, token_);
      return false;
    }
  }

 private:
  struct Failure {
    InputError error;
    runtime::Formula guard;
  };

  static std::size_t bytes_of(const InputError& error) {
    return sizeof(error) + 2 * error.cause().text.size();
  }

  void determined(std::uint32_t token, bool value) override {
    // One message may decide several, and the first that was met is the one to report.
    for (auto earlier = failures_.begin(); value && earlier != failures_.end(); ++earlier) {
      if (formulas_.is_true(earlier->second.guard)) throw InputError(earlier->second.error);
    }
    const auto failure = failures_.extract(token);
    budget_.remove(bytes_of(failure.mapped().error));
    formulas_.drop(failure.mapped().guard);
  }

  runtime::Formulas& formulas_;
  runtime::Budget& budget_;
  std::string_view holder_;
  std::optional<std::uint32_t> watcher_;
  std::uint32_t token_ = 0;
  std::map<std::uint32_t, Failure> failures_;
};

}  // namespace xsift::transducers
