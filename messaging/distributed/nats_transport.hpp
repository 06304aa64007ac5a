// A broadcast on NATS subjects. In a build without NATS both functions throw Error.
#pragma once

#include <memory>

#include "messaging/broadcast/format/transport.hpp"
#include "xsift/broadcast.hpp"

namespace xsift::fragments {

// Both throw Error for a bad name or URL, or if no server can be reached. They tell Options::notice of a lost
// one.
std::unique_ptr<Transmitter> channel_transmitter(const Channel& channel, const Options& options);
std::unique_ptr<Antenna> channel_antenna(const Channel& channel, const Options& options);

}  // namespace xsift::fragments
