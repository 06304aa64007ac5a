// Finds a document's encoding from its byte-order mark, its first bytes or a name (XML 1.0, appendix F).
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "xml/text/charset.hpp"

namespace xsift::xml {

enum class Form : std::uint8_t { utf8, utf16le, utf16be, utf32le, utf32be, charset };

struct Encoding {
  Form form = Form::utf8;
  std::shared_ptr<Charset> charset{};

  // The size of a code unit in bytes.
  [[nodiscard]] std::size_t unit() const {
    if (form == Form::utf8 || form == Form::charset) return 1;
    return form == Form::utf16le || form == Form::utf16be ? 2 : 4;
  }
  [[nodiscard]] bool ebcdic() const { return charset && charset->starts_like_ebcdic(); }
  [[nodiscard]] std::string name() const;
  bool operator==(const Encoding&) const = default;
};

// What some first bytes show.
struct Signature {
  bool undecided = false;      // more bytes are needed, and there may be more
  std::optional<Form> form{};  // Form::charset stands for EBCDIC
};

Signature byte_order_mark(std::string_view bytes, bool at_end);
// Looks for a byte-order mark, then for '<' or white space in UTF-16 or UTF-32, then for "<?xm" in EBCDIC.
Signature first_bytes(std::string_view bytes, bool at_end);

// Finds encodings by name, and keeps their tables for the documents that follow.
class Encodings {
 public:
  // Unless `strict`, a name means what it means to a browser: see labels.hpp.
  explicit Encodings(bool strict) : strict_(strict) {}

  // Nothing if the name is unknown. A name that leaves the byte order open takes that of `seen`.
  std::optional<Encoding> find(std::string_view name, Form seen);

 private:
  bool strict_;
  std::map<std::string, std::shared_ptr<Charset>> charsets_;
};

}  // namespace xsift::xml
