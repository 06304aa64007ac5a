// The places where libxml2 (2.9.14) departs from XML 1.0 or its Namespaces, or where the standard leaves a
// choice. Only these excuse a disagreement. Numbers are sections of the standard.
#pragma once

#include <libxml/xmlerror.h>

#include <algorithm>
#include <regex>
#include <set>
#include <string>
#include <string_view>

#include "tests/fuzz/reading.hpp"

namespace xsift::fuzz {

// What libxml2 made of a document.
struct Verdict {
  std::string content;
  std::string error;
  std::set<int> codes;  // of its errors and warnings
};

class Disagreement {
 public:
  Disagreement(std::string_view input, const Reading& ours, const Verdict& theirs)
      : text_(input), has_nul_(std::erase(text_, '\0') > 0), ours_(ours), theirs_(theirs) {}

  [[nodiscard]] bool is_excused() const {
    // 4.3.3: which encodings are known, and by what names, is each processor's choice.
    if (has("encoding\\s*=\\s*['\"](?!(UTF-8|ISO-8859-1)['\"])")) return true;
    // 5.1: it acts on declarations that follow a parameter entity which it did not read.
    if (ours_.notices.find("entity %") != std::string::npos) return true;
    if (!ours_.error.empty()) return accepts_too_much();
    return theirs_.error.empty() ? changes_content() : refuses_too_much();
  }

 private:
  [[nodiscard]] bool accepts_too_much() const {
    // 2.2: it takes a NUL for the end of the input, and drops a character that the end cuts short.
    if (has_nul_ && (we_say("NUL") || we_say("U+0000") || we_say("UTF-16") || we_say("UTF-32"))) return true;
    // 4.3.3: it lets a declaration contradict the byte-order mark.
    if (has("encoding") && (has_nul_ || text_.starts_with("\xEF\xBB\xBF")) && we_say("encoding")) return true;
    // 2.8: it allows version="1.", no space after DOCTYPE or before standalone, and a subset after the '>'.
    if (we_say("the version 1.0") && it_says(XML_WAR_UNKNOWN_VERSION)) return true;
    if (has("<!DOCTYPE[^ \t\r\n]|['\"]standalone") || (has(">\\[") && we_say("found '['"))) return true;
    // 4.2.2: it allows NDATA with no name.
    if (has("NDATA\\s+>")) return true;
    // Namespaces 3 and 7: it checks neither the names in a DTD nor the declarations that a DTD adds.
    if (has("<!DOCTYPE") && (we_say("qualified name") || we_say("has a colon"))) return true;
    if (has("<!ATTLIST") && has("xmlns") && we_say("namespace")) return true;
    // 4.1: with standalone="yes" it takes declarations from parameter entities.
    return we_say("a standalone document must");
  }

  [[nodiscard]] bool refuses_too_much() const {
    // 4.2.2: a fragment or a bad URI in a system identifier is not a fatal error.
    if (it_says(XML_ERR_URI_FRAGMENT) || it_says(XML_ERR_INVALID_URI)) return true;
    // 4.1: it calls heavy use of entities a loop, and wants declarations that only validity asks for.
    if (it_says(XML_ERR_ENTITY_LOOP) || (it_says(XML_ERR_UNDECLARED_ENTITY) && !ours_.notices.empty()))
      return true;
    // Its own limits on nesting.
    return theirs_.error.find("XML_PARSE_HUGE") != std::string::npos;
  }

  [[nodiscard]] bool changes_content() const {
    // 2.11: it normalises line ends again in an entity's text.
    if (has("<!ENTITY") && has("&#(0*13|x0*[dD]);")) return true;
    // Namespaces 6.1: it loses the prefix of a name in an entity if that is declared outside the entity.
    if (has("<!ENTITY") && it_says(XML_NS_ERR_UNDEFINED_NAMESPACE)) return true;
    // 3.3.2: it drops a default that is not valid for its type.
    return it_says(XML_DTD_ATTRIBUTE_DEFAULT);
  }

  [[nodiscard]] bool has(const char* pattern) const { return std::regex_search(text_, std::regex(pattern)); }
  [[nodiscard]] bool we_say(std::string_view words) const {
    return ours_.error.find(words) != std::string::npos;
  }
  [[nodiscard]] bool it_says(int code) const { return theirs_.codes.contains(code); }

  std::string text_;  // without NULs, so that patterns also match UTF-16
  bool has_nul_;
  const Reading& ours_;
  const Verdict& theirs_;
};

}  // namespace xsift::fuzz
