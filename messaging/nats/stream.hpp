// A stream that xsift uses, and the settings that it cannot work with.
#pragma once

#include <cstdint>

#include "messaging/nats/libnats.hpp"

namespace xsift::nats {

struct Stream {
  enum class Use : std::uint8_t {
    output,  // Others read it, so they choose when a message goes.
    log,     // Every worker reads every message, and may read it again.
    table,   // The last message of each subject is needed for ever.
  };

  const char* name;
  const char* subjects;
  Use use;
};

// Throws Error, which names the setting, if the stream would lose messages that its use needs, or would
// stall.
void check_settings(const Stream& stream, const jsStreamConfig& settings);

}  // namespace xsift::nats
