// Tells from its first bytes that an input is not XML at all, so that an error can say what it is instead.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "xsift/error.hpp"

namespace xsift::xml {

inline constexpr std::size_t kHeadSize = 64;  // the most bytes that are looked at

// Whether reading may start: no error can come before the bytes that would explain it. True by the end of the
// first tag.
bool head_suffices(std::string_view head);

// The cause of an error, reworded if `head` shows JSON, HTML or binary data. `at_first_fault` is false if
// repairs may have carried the reading past those bytes.
Diagnostic explain_foreign(std::string_view head, const Diagnostic& cause, bool at_first_fault);

}  // namespace xsift::xml
