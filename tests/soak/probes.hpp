// A query for each construct that must stream, with its answers on the stream of tests/soak/stream.hpp.
#pragma once

#include <vector>

#include "tests/soak/trial.hpp"

namespace xsift::soak {

std::vector<Probe> network_probes(Shape shape);
// Those of them that are in HL-QT's language.
std::vector<Probe> hlqt_probes(Shape shape);

}  // namespace xsift::soak
