// The client listens to a broadcast. It settles on the edition whose first filler it hears first, and gives
// that edition's text as a source.
#pragma once

#include <memory>

#include "messaging/broadcast/format/transport.hpp"
#include "xsift/query.hpp"

namespace xsift::fragments {

// Implements the public tune() over any transport.
Input receive(const Query& query, std::unique_ptr<Antenna> antenna);

}  // namespace xsift::fragments
