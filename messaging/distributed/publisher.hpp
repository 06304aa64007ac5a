// What publishers and workers agree on: the streams, and the names in their subjects.
#pragma once

#include <string_view>

#include "messaging/nats/jetstream.hpp"

namespace xsift::pubsub {

inline constexpr nats::Stream kDocumentStream{"XSIFT_DOCS", "xsift.docs.*", nats::Stream::Use::log};
inline constexpr const char* kDocumentPrefix = "xsift.docs.";
inline constexpr nats::Stream kResultStream{"XSIFT_RESULTS", "xsift.results.*", nats::Stream::Use::output};
inline constexpr const char* kResultPrefix = "xsift.results.";

// Throws Error unless it is a plain name that fits in a subject. `role` is what the error calls it.
void check_subject_name(std::string_view role, std::string_view name);

}  // namespace xsift::pubsub
