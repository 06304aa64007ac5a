// Compiles the patterns of matches() and replace(). A constant pattern is tried when the query is compiled,
// so that its error can point at it.
#pragma once

#include <memory>
#include <string_view>

namespace re2 {
class RE2;
}

namespace xsift::compiler {

// Throws Error for a bad pattern or flag.
std::shared_ptr<const re2::RE2> compile_pattern(std::string_view pattern, std::string_view flags);

}  // namespace xsift::compiler
