// What first had a name in the input. Handler::classify() can ask this of the name that it is given, which
// has no label yet and carries the answer in that place, so that no name is the larger for it.
#pragma once

#include <cstdint>

#include "xml/events/handler.hpp"

namespace xsift::xml {

enum class FirstUse : std::uint8_t { element, attribute };

inline FirstUse first_use(const Name& unclassified) { return static_cast<FirstUse>(unclassified.label); }

}  // namespace xsift::xml
