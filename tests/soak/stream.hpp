// An endless stream, made a record at a time. The generator notes where it puts each node, so the answer to a
// query needs no parser.
//
//   <e id="9" k="a" ref="4">                ref is the id of one of the 12 records before
//   <p9:n9 xmlns:p9="urn:9" a9="9">9</p9:n9>   names that never come again
//   <t>love 9</t>
//   <v>3</v><v>8</v>                        none to three
//   <s><s><x>9</x><y/></s></s>              up to 40 deep; not all have a y
//   <f/>                                    not all have one
//   <w>5</w><!--9--><?p 9?></e>
//   <d9/>
//   <pad>…</pad>                            after some records: ballast, lines like <b n="7">ballast</b>
#pragma once

#include <cstdint>
#include <optional>
#include <random>
#include <string>
#include <string_view>
#include <vector>

namespace xsift::soak {

enum class Shape : std::uint8_t { one_root, documents };

struct Node {
  std::uint64_t begin = 0;
  std::uint64_t end = 0;  // of its last tag; for an attribute, of the tag that it is in
  std::string xml;        // an attribute's or a text's value
};

struct Record {
  std::uint64_t number = 0;    // from 1
  std::uint64_t document = 0;  // its place among the records and their siblings
  char k = 'a';
  unsigned ref_distance = 0;
  unsigned depth = 0;
  bool is_loved = false;
  std::vector<unsigned> v_values;
  unsigned w_value = 0;

  Node e, id, novel, novel_attribute, t, t_text, x, w, comment, instruction;
  std::vector<Node> v;
  std::optional<Node> y, f;

  std::uint64_t ballast_before = 0;  // b elements
  std::uint64_t ballast = 0;         // those after this record
  std::uint64_t ballast_begin = 0;

  // The nth b of the stream, if it comes after this record.
  [[nodiscard]] std::optional<Node> b(std::uint64_t n) const;
};

struct Totals {
  std::uint64_t bytes = 0;
  std::uint64_t lines = 0;  // whole ones
  std::uint64_t elements = 0;
  std::uint64_t records = 0;
  std::uint64_t documents = 0;
  std::uint64_t ballast = 0;
};

class Stream {
 public:
  // `ballast` is a percentage of the bytes, under 100.
  Stream(std::uint64_t seed, Shape shape, unsigned ballast);

  // Each replaces text().
  const Record& next();
  // The last line has a bare '&' in this column, so that the repair's notice shows how lines were counted.
  void end();
  static constexpr unsigned kFaultColumn = 4;

  [[nodiscard]] std::string_view text() const { return text_; }
  [[nodiscard]] const Totals& totals() const { return totals_; }

 private:
  unsigned below(unsigned bound) { return static_cast<unsigned>(random_() % bound); }
  [[nodiscard]] std::uint64_t here() const { return totals_.bytes + text_.size(); }
  Node markup(std::string xml);
  Node element(std::string xml);
  void end_line();
  bool sometimes(unsigned& since);
  void add_head(const std::string& number);
  void add_recursion(const std::string& number);
  void add_ballast();

  std::mt19937_64 random_;
  Shape shape_;
  unsigned ballast_share_;
  std::uint64_t ballast_owed_ = 0;  // bytes
  unsigned since_f_ = 0;
  unsigned since_y_ = 0;
  std::string text_;
  Record record_;
  Totals totals_;
};

}  // namespace xsift::soak
