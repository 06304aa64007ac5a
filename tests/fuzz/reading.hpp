// What the tokenizer's fuzz targets share: a document's content as one string, and the properties that hold
// for any bytes in any mode.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <map>
#include <string>
#include <string_view>

#include "xml/cursor.hpp"
#include "xml/tokenizer.hpp"

namespace xsift::fuzz {

// The parts of `content` are set apart by control characters, which no content has.
struct Reading {
  std::string content;
  std::string offsets;
  std::string markup;
  std::string notices;
  std::string error;
  bool limited = false;
};

using Attributes = std::map<std::string, std::string>;

inline void write_start(std::string& out, std::string_view name, const Attributes& attributes) {
  out.append("\1").append(name);
  for (const auto& [attribute, value] : attributes)
    out.append("\2").append(attribute).append("=").append(value);
  out += '\3';
}

inline void write_end(std::string& out) { out += '\4'; }

// A comment has no target.
inline void write_leaf(std::string& out, std::string_view target, std::string_view content) {
  out.append("\5").append(target).append("\2").append(content).append("\3");
}

class Listener : public xml::Handler {
 public:
  explicit Listener(Reading& reading) : reading_(reading) {}

  xml::Label classify(const xml::Name& /*name*/) override { return {}; }
  void start_input(xml::Cursor& cursor) override {
    cursor_ = &cursor;
    cursor.want_everywhere(xml::kAnyElement | xml::kTextNodes | xml::kComments | xml::kInstructions);
    cursor.record();
  }
  void end_input() override { cursor_->flush(); }
  void start_element(const xml::Name& name, std::uint32_t depth) override {
    note(cursor_->offset());
    Attributes attributes;
    for (const xml::Attribute& attribute : cursor_->attributes()) {
      attributes.emplace(attribute.name->qualified, attribute.value);
      note(cursor_->offset_of(attribute));
    }
    write_start(reading_.content, name.qualified, attributes);
    cursor_->want_end(depth);
  }
  void end_element(std::uint32_t /*depth*/) override { write_end(reading_.content); }
  void start_text(std::uint32_t /*depth*/) override { note(cursor_->offset()); }
  void text(std::string_view piece) override { reading_.content += piece; }
  void end_text() override { note(cursor_->offset()); }
  void comment(std::string_view content, std::uint32_t /*depth*/) override {
    write_leaf(reading_.content, "", content);
  }
  void instruction(std::string_view target, std::string_view content, std::uint32_t /*depth*/) override {
    write_leaf(reading_.content, target, content);
  }
  void markup(std::string_view bytes) override { reading_.markup += bytes; }

 private:
  void note(std::uint64_t offset) { reading_.offsets.append(std::to_string(offset)).append(" "); }

  Reading& reading_;
  xml::Cursor* cursor_ = nullptr;
};

inline Reading read(std::string_view input, xml::TokenizerOptions options,
                    std::size_t step = std::string_view::npos) {
  Reading reading;
  options.notice = [&reading](const std::string& text) { reading.notices += text; };
  const auto note = [&reading](const auto& error) {
    reading.error = std::to_string(error.line()) + ":" + std::to_string(error.column()) + ":" +
                    std::to_string(error.offset()) + " " + error.what();
  };
  Listener listener(reading);
  try {
    xml::Tokenizer tokenizer(listener, options);
    for (; !input.empty(); input.remove_prefix(std::min(step, input.size())))
      tokenizer.feed(input.substr(0, step));
    tokenizer.finish();
  } catch (const InputError& error) {
    note(error);
  } catch (const LimitError& error) {
    note(error);
    reading.limited = true;
  }
  return reading;
}

inline void require_same(std::string_view what, std::string_view one, std::string_view other) {
  if (one == other) return;
  std::cerr << "different " << what << ":\n  " << one.substr(0, 2000) << "\n  " << other.substr(0, 2000)
            << '\n';
  std::abort();
}

// Reads the input, and checks that another cut changes nothing and that the recording reads back.
inline Reading checked_read(std::string_view input, const xml::TokenizerOptions& options) {
  Reading whole = read(input, options);
  const Reading cut = read(input, options, 1 + input.size() % 5 * (input.size() % 11));
  require_same("errors for two cuts", whole.error, cut.error);
  require_same("content for two cuts", whole.content, cut.content);
  require_same("offsets for two cuts", whole.offsets, cut.offsets);
  require_same("markup for two cuts", whole.markup, cut.markup);
  require_same("notices for two cuts", whole.notices, cut.notices);
  if (whole.error.empty()) {
    // The recording has no declaration, and may refer to the control characters of XML 1.1.
    const Reading again = read("<?xml version='1.1'?>" + whole.markup, {.strict = options.strict});
    require_same("errors when read back", "", again.error);
    require_same("content when read back", whole.content, again.content);
    require_same("markup when read back", whole.markup, again.markup);
  }
  return whole;
}

}  // namespace xsift::fuzz
