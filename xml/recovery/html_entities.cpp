// The table is one sorted string, "&AElig;C6&AMP;26...", searched in place: it costs nothing at load time.
#include "xml/recovery/html_entities.hpp"

#include <charconv>
#include <cstdint>

#include "base/unicode.hpp"

namespace xsift::xml {
namespace {

constexpr std::string_view kHtmlEntities =
#include "xml/recovery/html_entities.inc"
    "&";

// `codes` starts with hexadecimal numbers that are separated by commas.
std::string characters_of(std::string_view codes) {
  std::string text;
  const char* at = codes.data();
  do {
    std::uint32_t code = 0;
    at = std::from_chars(at, codes.data() + codes.size(), code, 16).ptr;
    append_utf8(text, code);
  } while (*at++ == ',');
  return text;
}

}  // namespace

std::string html_entity(std::string_view name) {
  std::size_t low = 0;  // both are places of a '&'
  std::size_t high = kHtmlEntities.size() - 1;
  while (low < high) {
    const std::size_t start = kHtmlEntities.rfind('&', (low + high) / 2);
    const std::size_t end = kHtmlEntities.find(';', start);
    const int order = name.compare(kHtmlEntities.substr(start + 1, end - start - 1));
    if (order == 0) return characters_of(kHtmlEntities.substr(end + 1));
    if (order < 0) {
      high = start;
    } else {
      low = kHtmlEntities.find('&', end);
    }
  }
  return {};
}

}  // namespace xsift::xml
