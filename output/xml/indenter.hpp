// Indents XML by replacing the white space between its tags. Every other byte stays as it is.
//
//   <a><b>x <i>y</i></b><c/></a>     <b> and <c/> each start a line; nothing changes inside <b>, which has
//   text
//
// An element that has text keeps all the white space inside it. That text may come late, so a gap between
// tags waits until each element around it has ended or has gone on for 1 MiB. Text that comes later still
// stops the indenting only from there on.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <utility>
#include <vector>

#include "output/xml/splicer.hpp"
#include "xml/source_map.hpp"

namespace xsift::output {

class Indenter {
 public:
  // What a handler must ask for, everywhere.
  static constexpr xml::Interest kWanted = xml::kAnyElement | xml::kComments | xml::kInstructions;

  // `step` is one level of indentation. The splicer and the cursor must outlast it.
  Indenter(std::string step, Splicer& splicer, xml::Cursor& cursor)
      : step_(std::move(step)), splicer_(splicer), cursor_(cursor), source_map_(cursor) {}

  // Call it before each message, and before each of the last three calls.
  void spell_as(Spelling& spelling) {
    if (&spelling != spelling_) change_spelling(spelling);
  }
  void start_element(std::uint32_t depth);
  void end_element();
  // A comment or an instruction.
  void markup();
  // Between results, which have no prolog. What comes next gets no line end before it.
  void restart();

  // Between blocks.
  void write_decided();
  // After a fault. No text can come any more, so it writes all that has been read without one.
  void abandon();
  // At the end of the input, which it ends with a line end.
  void finish();

 private:
  struct Open {
    std::uint64_t content;  // where that begins
    bool has_children = false;
  };

  struct Gap {
    std::uint64_t begin;
    std::uint64_t end;
    std::uint32_t levels;
    bool is_pair;  // its line end is CR LF
  };

  void change_spelling(Spelling& spelling);
  bool is_blank_to(std::uint64_t end);
  void freeze(std::uint64_t text);
  void add_gap(std::uint64_t begin, std::uint64_t end, std::size_t levels);
  void before_node(std::uint64_t begin);
  void outside_elements(std::uint64_t end, bool is_last);
  void write_gaps(std::uint64_t limit);

  std::string step_;
  Splicer& splicer_;
  xml::Cursor& cursor_;
  xml::SourceMap source_map_;
  Spelling* spelling_ = nullptr;
  std::string line_;                 // CR, LF and the deepest indentation so far, in that spelling
  bool has_other_spelling_ = false;  // the gap that is open began in another

  std::vector<Open> open_;
  std::size_t undecided_ = 0;  // the open elements before this one have gone on long enough
  std::size_t frozen_ = 0;     // the depth of the outermost open element that keeps its white space, or 0
  std::deque<Gap> gaps_;
  std::uint64_t gap_begin_ = 0;  // after the latest markup
  std::uint64_t blank_to_ = 0;   // the gap is blank up to here
  bool has_markup_ = false;
  bool has_prologs_ = true;  // or else what is not blank outside all elements is text
  bool is_pair_ = false;     // the latest line end was CR LF
};

}  // namespace xsift::output
