// The functions that escape and resolve URIs. None of them opens one.
#include <re2/re2.h>

#include <algorithm>

#include "base/unicode.hpp"
#include "runtime/functions/call.hpp"

namespace xsift::runtime::functions {
namespace {

// All but printable ASCII is escaped, and of that what `escaped` lists.
std::string percent_encoded(std::string_view text, std::string_view escaped) {
  std::string encoded;
  for (const char character : text) {
    const std::uint8_t byte = byte_of(character);
    if (byte < ' ' || byte > '~' || escaped.find(character) != std::string_view::npos) {
      encoded += "%" + hexadecimal(byte, 2);
    } else {
      encoded += character;
    }
  }
  return encoded;
}

// The parts of RFC 3986. Each has its punctuation, so one that is absent differs from one that is blank.
struct UriParts {
  explicit UriParts(const std::string& uri) {
    static const RE2 kParts(R"((?s)([a-zA-Z][-+.a-zA-Z0-9]*:)?(//[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?)");
    RE2::FullMatch(uri, kParts, &scheme, &authority, &path, &query, &fragment);
  }

  std::string scheme;
  std::string authority;
  std::string path;
  std::string query;
  std::string fragment;
};

std::string without_dot_segments(std::string_view path) {
  std::string kept;
  while (!path.empty()) {
    const std::string_view segment = path.substr(0, path.find('/', 1));
    path.remove_prefix(segment.size());
    if (segment == "." || segment == "..") {
      if (!path.empty()) path.remove_prefix(1);
    } else if (segment == "/." || segment == "/..") {
      const std::size_t slash = kept.rfind('/');
      if (segment == "/..") kept.erase(slash == std::string::npos ? 0 : slash);
      if (path.empty()) kept += '/';
    } else {
      kept += segment;
    }
  }
  return kept;
}

}  // namespace

Value encode_for_uri(const Call& call) {
  return percent_encoded(call.text(0), " !\"#$%&'()*+,/:;<=>?@[\\]^`{|}");
}
Value iri_to_uri(const Call& call) { return percent_encoded(call.text(0), " \"<>\\^`{|}"); }
Value escape_html_uri(const Call& call) { return percent_encoded(call.text(0), ""); }

Value resolve_uri(const Call& call) {
  if (size_of(call.args[0]) == 0) return no_value();
  std::string written = to_string(call.args[0]);
  UriParts uri(written);
  if (!uri.scheme.empty()) return written;
  const UriParts base(call.text(1));
  if (base.scheme.empty())
    call.rules.fail("resolve-uri() needs an absolute URI as its base, not '" + excerpt(call.text(1)) + "'");
  if (uri.authority.empty()) {
    uri.authority = base.authority;
    if (uri.path.empty())
      return base.scheme + base.authority + base.path + (uri.query.empty() ? base : uri).query + uri.fragment;
    const bool base_is_bare = base.path.empty() && !base.authority.empty();
    if (!uri.path.starts_with('/'))
      uri.path.insert(0, base_is_bare ? "/" : base.path.substr(0, base.path.rfind('/') + 1));
  }
  return base.scheme + uri.authority + without_dot_segments(uri.path) + uri.query + uri.fragment;
}

}  // namespace xsift::runtime::functions
