// Questions about a piece of XML in memory, answered by the one tokenizer.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "xml/events/handler.hpp"
#include "xml/tokenizer.hpp"

namespace xsift::xml {

// Gives the string value of an element's XML: `<a>x<b>&amp;</b></a>` is `x&`.
//
// Setting up a tokenizer costs more than reading a small element, so the fragments are read as the children
// of one element that never ends.
class FragmentReader final : private xml::Handler {
 public:
  FragmentReader();

  // The view lasts until the next call. Throws InputError.
  std::string_view text_of(std::string_view fragment);

 private:
  xml::Label classify(const xml::Name& /*name*/) override { return {}; }
  void start_input(xml::Cursor& cursor) override;
  void end_input() override {}
  void start_element(const xml::Name& /*name*/, std::uint32_t /*depth*/) override {}
  void end_element(std::uint32_t /*depth*/) override {}
  void start_text(std::uint32_t /*depth*/) override {}
  void text(std::string_view piece) override { text_ += piece; }
  void end_text() override {}
  void comment(std::string_view /*content*/, std::uint32_t /*depth*/) override {}
  void instruction(std::string_view /*target*/, std::string_view /*content*/,
                   std::uint32_t /*depth*/) override {}
  void markup(std::string_view /*bytes*/) override {}

  std::string text_;
  xml::Tokenizer tokenizer_;
};

// Whether this is an XML name without a prefix.
bool is_unprefixed_name(std::string_view name);

}  // namespace xsift::xml
