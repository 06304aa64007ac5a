// A handler that is shown one piece of XML after another, with every element and all characters.
//
// Setting up a tokenizer costs more than reading a small element, so the pieces are read as the children of
// one element that never ends. A piece's own top level therefore has depth kTopDepth.
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>

#include "xml/cursor.hpp"
#include "xml/events/handler.hpp"
#include "xml/lexical/prolog.hpp"
#include "xml/tokenizer.hpp"

namespace xsift::xml {

// Passes over all but elements and characters.
class ContentHandler : public Handler {
 public:
  Label classify(const Name& /*name*/) override { return {}; }
  void start_input(Cursor& cursor) override { cursor_ = &cursor; }
  void end_input() override {}
  void start_text(std::uint32_t /*depth*/) override {}
  void end_text() override {}
  void comment(std::string_view /*content*/, std::uint32_t /*depth*/) override {}
  void instruction(std::string_view /*target*/, std::string_view /*content*/,
                   std::uint32_t /*depth*/) override {}
  void markup(std::string_view /*bytes*/) override {}

 protected:
  [[nodiscard]] Cursor& cursor() const { return *cursor_; }

 private:
  Cursor* cursor_ = nullptr;
};

class SnippetReader : public ContentHandler {
 protected:
  static constexpr std::uint32_t kTopDepth = 2;

  SnippetReader() = default;
  explicit SnippetReader(Interest wanted) : wanted_(wanted) {}

  // An element, or the children of a root node, which are shown inside an element that stands for it. After
  // an exception the handler is of no further use.
  void read_snippet(std::string_view markup, bool is_root) {
    if (!opened_) {
      // A piece of an XML 1.1 document may refer to control characters.
      tokenizer_.feed(kVersion11Declaration);
      tokenizer_.feed("<snippets>");
      cursor().want_everywhere(wanted_);
      opened_ = true;
    }
    if (is_root) tokenizer_.feed("<root>");
    tokenizer_.feed(markup);
    if (is_root) tokenizer_.feed("</root>");
  }

 private:
  Interest wanted_ = kAnyElement | kCharacters;
  bool opened_ = false;
  // The pieces have already passed the limits of their own run.
  Tokenizer tokenizer_{*this,
                       {.max_depth = std::numeric_limits<std::uint32_t>::max() - 1,
                        .max_buffer = std::numeric_limits<std::int64_t>::max()}};
};

// Gives the string value of an element's XML: that of `<a>x<b>&amp;</b></a>` is `x&`.
class SnippetText final : private SnippetReader {
 public:
  SnippetText() : SnippetReader(kCharacters) {}

  // The view lasts until the next call. Throws InputError.
  std::string_view text_of(std::string_view markup) {
    text_.clear();
    read_snippet(markup, false);
    return text_;
  }

 private:
  void start_element(const Name& /*name*/, std::uint32_t /*depth*/) override {}
  void end_element(std::uint32_t /*depth*/) override {}
  void text(std::string_view piece) override { text_ += piece; }

  std::string text_;
};

}  // namespace xsift::xml
