// Rewrites the parts of an XPath pattern that RE2 would accept with another meaning.
//
//   [a-f-[aeiou]]    a class without some members, where RE2 sees a class and a ']'
//   .                matches no carriage return, without the flag s
//   \p{Lu}           matches capitals only, even with the flag i
//   (a)\10           a back-reference, which is refused, where RE2 sees an octal code
//
// What is not XPath's syntax is left for RE2 to read or refuse.
#pragma once

#include <string>
#include <string_view>

namespace xsift::compiler {

// The result is to be compiled with the same flags. Throws Error.
std::string in_re2_syntax(std::string_view pattern, std::string_view flags);

}  // namespace xsift::compiler
