// The white space, names and tokens of a query, which must be valid UTF-8.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace xsift::compiler::grammar {

inline constexpr std::string_view kBlanks = " \t\r\n";

// RPEQ separates steps with a dot, so there a dot ends a name.
enum class Dots : bool { end_name, in_name };

// The bytes of the NCName that `text` starts with; 0 if there is none.
std::size_t name_length(std::string_view text, Dots dots);

// The token that `text` starts with, as an error message shows it.
std::string describe_token(std::string_view text);

}  // namespace xsift::compiler::grammar
