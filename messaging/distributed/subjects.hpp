// What publishers and workers agree on: the streams, and the names in their subjects.
#pragma once

#include <string>
#include <string_view>

#include "messaging/nats/jetstream.hpp"
#include "messaging/pubsub/broker_core.hpp"
#include "xsift/error.hpp"

namespace xsift::pubsub {

inline constexpr nats::Stream kDocumentStream{"XSIFT_DOCS", "xsift.docs.*", nats::Stream::Use::log};
inline constexpr const char* kDocumentPrefix = "xsift.docs.";
inline constexpr nats::Stream kResultStream{"XSIFT_RESULTS", "xsift.results.*", nats::Stream::Use::output};
inline constexpr const char* kResultPrefix = "xsift.results.";

// Throws Error unless it is a plain name that fits in a subject. `role` is what the error calls it.
inline void check_subject_name(std::string_view role, std::string_view name) {
  auto fault = nats::token_fault(name);
  if (!fault && !is_plain_name(name)) fault = "it may have only letters, digits, '_' and '-'";
  if (!fault) return;
  throw Error(std::string(role) + " '" + std::string(name) + "' cannot be part of a NATS subject: " + *fault);
}

}  // namespace xsift::pubsub
