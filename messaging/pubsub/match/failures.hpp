// The subscriptions that one document has made fail, to be reported once the others are notified.
#pragma once

#include <cstddef>
#include <exception>
#include <string>

#include "xsift/error.hpp"

namespace xsift::pubsub {

class Failures {
 public:
  // `fault` holds an Error.
  void add(const std::string& subscription, const std::exception_ptr& fault) {
    if (count_++ != 0) return;
    first_ = subscription;
    fault_ = fault;
  }

  // The error has no position, since the network's would be in a copy of the document.
  void throw_if_any() const {
    if (count_ == 0) return;
    const std::string who =
        "subscription '" + first_ + (count_ == 1 ? "': " : "' and " + std::to_string(count_ - 1) + " more: ");
    try {
      std::rethrow_exception(fault_);
    } catch (const LimitError& error) {
      throw LimitError(who + error.cause());
    } catch (const Error& error) {
      throw InputError(who + error.cause());
    }
  }

 private:
  std::size_t count_ = 0;
  std::string first_;
  std::exception_ptr fault_;
};

}  // namespace xsift::pubsub
