#include "xml/lexical/namespace_rules.hpp"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "base/wording.hpp"
#include "xml/lexical/lexer.hpp"

namespace xsift::xml {
namespace {

bool is_bound(const Namespaces& namespaces, const Name& name) {
  return name.local_start == 0 || !namespaces.uri_of(name.prefix()).empty();
}

void check_bound(const Namespaces& namespaces, const Name& name, const char* at) {
  check_qualified_name(name.qualified, at);
  if (is_bound(namespaces, name)) return;
  throw Fault(at, "the prefix of '" + excerpt(name.qualified) + "' is not declared; add xmlns:" +
                      excerpt(name.prefix()) + ", or leave out " + remedy::strict());
}

}  // namespace

void check_qualified_name(std::string_view name, const char* at) {
  if (is_qualified_name(name)) return;
  throw Fault(at, "'" + excerpt(name) + "' is not a qualified name: one colon may stand between two names");
}

void check_no_colon(std::string_view name) {
  if (name.find(':') == std::string_view::npos) return;
  throw Fault(name.data(),
              "the name '" + excerpt(name) + "' has a colon, which namespaces do not allow here");
}

void check_target(std::string_view target, bool strict) {
  if (target == "xml")
    throw Fault(target.data(), "an XML declaration is allowed only at the start of a document");
  if (equals_ignoring_case(target, "xml")) {
    throw Fault(target.data(),
                "the target '" + std::string(target) + "' is reserved; a declaration starts '<?xml'");
  }
  if (strict) check_no_colon(target);
}

void check_binding(const Name& attribute, std::string_view uri, const char* at) {
  check_qualified_name(attribute.qualified, at);
  const std::string_view prefix = attribute.local_start == 0 ? "" : attribute.local();
  if (prefix == "xmlns" || uri == "http://www.w3.org/2000/xmlns/") {
    throw Fault(at, "neither the prefix 'xmlns' nor its namespace may be declared");
  }
  if ((prefix == "xml") != (uri == "http://www.w3.org/XML/1998/namespace")) {
    throw Fault(at, "the prefix 'xml' and the XML namespace may be bound only to each other");
  }
  if (!prefix.empty() && uri.empty()) {
    throw Fault(at, "the prefix '" + excerpt(prefix) + "' is bound to an empty namespace name");
  }
}

void check_prefixes(const Namespaces& namespaces, const Name& element, std::span<const Attribute> attributes,
                    const char* at) {
  check_bound(namespaces, element, at);
  std::vector<std::pair<std::string_view, std::string_view>> expanded;
  for (const Attribute& attribute : attributes) {
    const Name& name = *attribute.name;
    check_bound(namespaces, name, at);
    if (name.local_start != 0) expanded.emplace_back(name.local(), namespaces.uri_of(name.prefix()));
  }
  std::sort(expanded.begin(), expanded.end());
  if (const auto twice = std::adjacent_find(expanded.begin(), expanded.end()); twice != expanded.end()) {
    throw Fault(at, "the attribute '" + excerpt(twice->first) + "' of the namespace '" +
                        excerpt(twice->second) + "' is repeated");
  }
}

bool has_plainly_good_prefixes(const Namespaces& namespaces, const Name& element,
                               std::span<const Attribute> attributes) {
  if (!is_bound(namespaces, element)) return false;
  for (auto one = attributes.begin(); one != attributes.end(); ++one) {
    const Name& name = *one->name;
    if (name.local_start == 0) continue;
    const auto alike = [&name](const Attribute& other) { return other.name->local() == name.local(); };
    if (!is_bound(namespaces, name) || std::any_of(attributes.begin(), one, alike)) return false;
  }
  return true;
}

}  // namespace xsift::xml
