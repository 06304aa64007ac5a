// The careful route: reads any token, a byte at a time, and is the only source of errors. It lets the walk
// run ahead over ordinary tags and takes over wherever that stops.
//
// Tags, references and declarations are read whole, and have no effect until they are. The bodies of CDATA
// sections, comments and instructions stream through, so that they need no memory unless they are wanted.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "xml/lexical/lexer.hpp"
#include "xml/lexical/pending_token.hpp"
#include "xml/parser/open_names.hpp"
#include "xml/parser/state.hpp"
#include "xml/recovery/policy.hpp"

namespace xsift::xml {

class Parser {
 public:
  explicit Parser(State& state) : state_(state) {}

  // Moves state.at as far through the window as it can go. Throws Fault.
  void read_block();
  // The same when no more text will come: nothing is held back.
  void read_last();
  // Throws if the input may not end here, unless that can be mended.
  void check_end();

  // A tag is found to be broken sooner or later, as the input is cut. So the stray text that it turns into
  // must count as markup for whatever asks between blocks.
  [[nodiscard]] bool in_broken_tag() const { return state_.in_stray_text && stray_text_is_tag_; }

  // Whether state.message will be needed after this block.
  [[nodiscard]] bool inside_message() const {
    return state_.open_text != OpenText::none || body_ == Body::comment || body_ == Body::instruction;
  }

  [[nodiscard]] bool between_tokens() const {
    return body_ == Body::none && !pending_.waiting() && !at_seam_;
  }

 private:
  enum class Body : std::uint8_t { none, cdata, comment, instruction };
  using Wait = PendingToken::Wait;
  // How far the current document has got.
  enum class Stage : std::uint8_t { prolog, after_doctype, element };

  static constexpr std::size_t kMaxAttributes = 100000;

  // An attribute as it stands in the tag.
  struct Given {
    NameEntry* entry;
    const char* at;
    std::string_view value;
    bool irregular;  // see Lexer::irregular()
    bool repeated;
  };
  // An attribute whose value has been written into tag_.
  struct Written {
    NameEntry* entry;
    std::size_t start;
    std::size_t size;
    const char* origin;
  };
  struct OpenEntity {
    Entity* entity;
    Lexer reader;
    std::uint32_t depth;  // of the element that refers to it
  };

  // The functions that return bool return false if they need more text.
  void read();
  const char* next_mark();
  [[nodiscard]] const char* next_old_mark() const;
  bool content();
  void text_outside(const char* to);
  bool token();
  bool markup();
  bool wait(Wait what, const Lexer& reader);
  [[nodiscard]] Lexer bounded_reader(const char* from) const;
  [[nodiscard]] Fault too_large(const char* at, std::string_view what) const;

  [[nodiscard]] bool mends(Repair kind) const { return xml::mends(state_.options, kind); }

  // parser_salvage.cpp
  bool markup_or_text();
  bool holds_body(Wait what, const char* content);
  bool unmatched_end_tag(std::string_view name, const char* end);
  void ignore(Repair kind, const char* end);
  void close_element();
  void abandon_entities();
  void close_input();

  // parser_references.cpp
  bool reference();
  bool seam();
  void stray_section_end(const char* at);
  void substitute_text(std::string_view text);
  void expand(Entity& outermost, std::string_view reference);
  void next_in_entity();
  void markup_in_entity(Lexer& reader);
  void body_in_entity(const std::string& opener, std::string_view content, std::string_view closer);

  // parser_tags.cpp
  bool start_tag();
  void read_attributes(Lexer& reader);
  void read_start_tag(Lexer& reader);
  static Fault too_many_attributes(const char* at);
  void begin_top_level_element();
  void open_element(std::string_view source);
  bool settle_attributes(std::string_view source);
  void add_attribute(NameEntry& entry, std::string_view source);
  void declare_namespaces();
  void forget_names();
  bool end_tag();
  std::string_view read_end_tag(const char* start, Lexer& reader, bool must_match);

  // parser_tag_rewrite.cpp
  void rewrite_tag(std::string_view source, const ElementRules* rules);
  void write_value(const Given& given, bool tokenised);
  void write_defaults(const ElementRules& rules);

  // parser_markup.cpp
  bool exclamation();
  bool doctype();
  bool question();
  bool xml_declaration(const char* after_target);
  void begin_body(Body body, const char* content);
  bool cdata_body();
  bool delimited_body();
  void collect(const char* to);
  void end_body(const char* after);

  State& state_;
  PendingToken pending_;
  bool last_ = false;
  Stage stage_ = Stage::prolog;
  std::vector<OpenEntity> entities_;
  bool at_seam_ = false;
  bool seam_is_patched_ = false;
  bool accepted_ = false;  // the current markup is well-formed, so a fault is not its own
  bool stray_text_is_tag_ = false;
  OpenNames open_names_;

  NameEntry* element_ = nullptr;  // of the current start tag
  std::vector<Given> given_;
  std::vector<Written> written_;
  std::string tag_;                      // the start tag if it was rewritten, with padding
  std::vector<Attribute> declarations_;  // the current tag's xmlns attributes, as in the source
  std::string scratch_;

  Body body_ = Body::none;
  bool collecting_ = false;
  bool overflowed_ = false;
  std::string target_;
  std::string content_;
};

}  // namespace xsift::xml
