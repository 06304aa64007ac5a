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

// The same for a name that may have a prefix, for "Q{uri}", and for a name that may have either.
std::size_t qualified_name_length(std::string_view text);
std::size_t braced_uri_length(std::string_view text);
std::size_t expanded_name_length(std::string_view text);

// Without white space at the ends, and with one space for each run of it inside.
std::string collapse_blanks(std::string_view text);

// The token that `text` starts with, as an error message shows it.
std::string describe_token(std::string_view text);

}  // namespace xsift::compiler::grammar
