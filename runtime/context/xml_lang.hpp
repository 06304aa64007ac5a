// The xml:lang in force, for lang(). It must see the start of every element.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "xml/cursor.hpp"

namespace xsift::runtime {

// Both calls return the language from here on, or "" if there is none.
class XmlLang {
 public:
  std::string_view enter(xml::Cursor& cursor, std::uint32_t depth) {
    for (const xml::Attribute& attribute : cursor.attributes()) {
      if (attribute.name->qualified != "xml:lang") continue;
      declared_.emplace_back(depth, attribute.value);
      cursor.want_end(depth);
    }
    return current();
  }

  std::string_view leave(std::uint32_t depth) {
    if (!declared_.empty() && declared_.back().first == depth) declared_.pop_back();
    return current();
  }

 private:
  [[nodiscard]] std::string_view current() const {
    return declared_.empty() ? std::string_view() : declared_.back().second;
  }

  std::vector<std::pair<std::uint32_t, std::string>> declared_;
};

}  // namespace xsift::runtime
