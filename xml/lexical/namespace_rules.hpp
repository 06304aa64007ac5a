// The constraints of Namespaces in XML 1.0, which only --strict applies. Each check throws a Fault at `at`.
#pragma once

#include <span>
#include <string_view>

#include "xml/lexical/attributes.hpp"
#include "xml/lexical/namespaces.hpp"

namespace xsift::xml {

void check_qualified_name(std::string_view name, const char* at);
void check_no_colon(std::string_view name);
// The target of a processing instruction. Only the rule on colons depends on `strict`.
void check_target(std::string_view target, bool strict);
// `attribute` is xmlns or xmlns:p.
void check_binding(const Name& attribute, std::string_view uri, const char* at);
// With the tag's own declarations in force. Only the attributes' names are looked at.
void check_prefixes(const Namespaces& namespaces, const Name& element, std::span<const Attribute> attributes,
                    const char* at);
// A quick proof that check_prefixes() would pass, for a tag with few attributes. False proves nothing.
bool has_plainly_good_prefixes(const Namespaces& namespaces, const Name& element,
                               std::span<const Attribute> attributes);

}  // namespace xsift::xml
