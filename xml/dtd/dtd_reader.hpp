// Reads a DOCTYPE or an external subset, which is whole in memory, into the Doctype's own declarations.
//
// A parameter entity is read as if it had a space at each end, so no token spans two texts. All that knows
// of them is space(), which enters and leaves them with a stack.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "xml/dtd/doctype.hpp"

namespace xsift::xml {

class DtdReader {
 public:
  // For an external subset, `place` is where its faults stand in the window. It is null for a DOCTYPE.
  DtdReader(Doctype& doctype, std::string_view text, const char* place)
      : doctype_(doctype), options_(doctype.options_), text_(text), place_(place) {}

  // False if later declarations must be ignored, because an entity that was not read might override them.
  bool read_doctype();
  void read_external_subset();

 private:
  struct Suspended {
    Lexer outer;
    Entity* entity;
  };

  // dtd_reader.cpp: the subset, parameter entities and recovery.
  template <typename Step>
  bool attempt(const Step& step);
  void read_subset();
  bool next_in_subset();
  void conditional_section();
  void instruction();
  bool space();
  void require_space();
  void enter_parameter();
  void leave_parameter();
  [[nodiscard]] bool external() const { return place_ != nullptr; }
  [[nodiscard]] bool indirect() const { return external() || !stack_.empty(); }
  // Where a repair to the current text is counted. Null if that text is in the window.
  [[nodiscard]] const char* anchor() const;
  [[nodiscard]] const char* place_of(const char* at) const { return indirect() ? anchor() : at; }

  // dtd_reader_declarations.cpp: the four kinds of markup declaration.
  void declaration();
  std::string_view qualified_name(std::string_view what);
  std::string_view plain_name(std::string_view what);
  void element_declaration();
  void mixed_content();
  void element_content();
  void attribute_list();
  AttributeType attribute_type();
  void enumeration(bool notations);
  void entity_declaration();
  std::string entity_value();
  void append_reference(std::string& value);
  bool external_identifier(bool system_optional);

  Doctype& doctype_;
  const TokenizerOptions& options_;
  std::string_view text_;
  const char* place_;

  Lexer reader_ = Lexer::of_whole(text_);
  std::vector<Suspended> stack_;
  std::string_view outermost_;  // the reference in text_ that led to the current parameter entity
  std::size_t floor_ = 0;       // the size of the stack where the current declaration began
  std::size_t open_sections_ = 0;
  const char* resume_ = nullptr;  // in text_: recovery looks for a declaration from here
  bool ignoring_ = false;
};

}  // namespace xsift::xml
