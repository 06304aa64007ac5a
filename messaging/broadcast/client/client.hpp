// The client: it listens to a broadcast, and is the source of the one edition whose first filler it hears
// first.
#pragma once

#include <memory>

#include "messaging/broadcast/format/transport.hpp"
#include "xsift/query.hpp"

namespace xsift::fragments {

// As tune().
Input receive(const Query& query, std::unique_ptr<Antenna> antenna);

}  // namespace xsift::fragments
