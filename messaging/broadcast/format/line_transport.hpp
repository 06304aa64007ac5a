// A broadcast as lines, in a file or on a pipe.
#pragma once

#include <memory>

#include "messaging/broadcast/format/transport.hpp"
#include "xsift/broadcast.hpp"

namespace xsift::fragments {

std::unique_ptr<Transmitter> line_transmitter(Broadcaster::Writer writer);
// The lines may be compressed.
std::unique_ptr<Antenna> line_antenna(Input lines, const Options& options);

}  // namespace xsift::fragments
