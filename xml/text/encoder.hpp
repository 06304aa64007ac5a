// New text for a document, in that document's encoding.
//
// A character counts as present only if the encoding has it under its declared name, and xsift reads it back.
// So a file that says ISO-8859-1 gets `&#8364;` for the euro sign, though xsift would read windows-1252's
// byte.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "xml/text/encodings.hpp"

namespace xsift::xml {

class Encoder {
 public:
  explicit Encoder(Encoding encoding) : encoding_(std::move(encoding)) {}

  [[nodiscard]] const Encoding& encoding() const { return encoding_; }

  // Appends UTF-8 text that is escaped already. What the encoding lacks becomes a character reference.
  void append_text(std::string& out, std::string_view text);
  // For names and comments, which cannot have references. Returns the first character that the encoding
  // lacks.
  std::optional<char32_t> append_exactly(std::string& out, std::string_view text);
  // For any mixture of tags, text and comments.
  std::optional<char32_t> append_markup(std::string& out, std::string_view markup);

 private:
  bool append(std::string& out, char32_t code);
  [[nodiscard]] std::string spell(char32_t code) const;

  Encoding encoding_;
  std::unordered_map<char32_t, std::string> spellings_;  // for a charset; empty where it lacks the character
};

}  // namespace xsift::xml
