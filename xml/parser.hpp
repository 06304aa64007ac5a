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

#include "xml/pending.hpp"
#include "xml/reader.hpp"
#include "xml/state.hpp"

namespace xsift::xml {

class Parser {
 public:
  explicit Parser(State& state) : state_(state) {}

  // Moves state.at as far through the window as it can go. Throws Fault.
  void read_block();
  // The same when no more text will come: nothing is held back.
  void read_last();
  // Throws if the input may not end here.
  void check_end() const;

  // Whether state.message will be needed after this block.
  [[nodiscard]] bool inside_message() const {
    return state_.open_text != OpenText::none || body_ == Body::comment || body_ == Body::instruction;
  }

 private:
  enum class Body : std::uint8_t { none, cdata, comment, instruction };
  using Wait = PendingToken::Wait;

  // Those that return bool return false if they need more text.
  void read();
  const char* next_mark();
  bool content();
  void text_outside(const char* to);
  bool token();
  bool wait(Wait what, const Reader& reader);
  [[nodiscard]] Reader bounded_reader(const char* from) const;
  [[nodiscard]] Fault too_large(const char* at, std::string_view what) const;
  bool reference();

  // tags.cpp
  bool start_tag();
  void read_attributes(Reader& reader);
  void open_element(NameEntry& entry);
  void declare_namespaces();
  void forget_names();
  bool end_tag();

  // bodies.cpp
  bool exclamation();
  bool doctype(const char* after_keyword);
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
  std::vector<Attribute> declarations_;  // the current tag's xmlns attributes, as in the source
  std::string scratch_;

  Body body_ = Body::none;
  bool collecting_ = false;
  bool overflowed_ = false;
  std::string target_;
  std::string content_;
};

}  // namespace xsift::xml
