// The entity names that HTML knows without a declaration, such as nbsp and uuml.
#pragma once

#include <string>
#include <string_view>

namespace xsift::xml {

// The one or two characters that the name stands for. Empty if HTML has no such name.
std::string html_entity(std::string_view name);

}  // namespace xsift::xml
