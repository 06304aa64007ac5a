// The fields of a row whose columns were not given: its attributes and leaf elements, by their paths.
//
//   <way id="1"><nd ref="2"/><name>A <i>b</i></name></way>    @id: 1   nd/@ref: 2   name: A b
//
// An element with text beside its children counts as a leaf, or that text would be in no field. The elements
// inside it then need no columns, but their attributes do.
//
// Below an element that repeats, a field gets an entry for each repeat, so that the entries of different
// fields line up:
//
//   <host><port n="1"/><port n="2" os="x"/></host>    port/@n: 1, 2   port/@os: absent, x
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "records/field_tree.hpp"
#include "records/record.hpp"
#include "runtime/results/result_tokens.hpp"

namespace xsift::records {

class FieldReader {
 public:
  using Path = FieldTree::Path;

  // The tree must outlast it. For linked tables the paths start with the row's name, each element has a field
  // where it starts, and nothing is lined up.
  FieldReader(FieldTree& tree, std::uint64_t max_buffer, bool linked)
      : tree_(tree), max_buffer_(max_buffer), linked_(linked) {}

  // Fills the empty fields and text, and returns the row's own path. The row may be XML or tokens. Throws
  // LimitError, and is then of no more use.
  Path read(const runtime::Result& row, std::vector<Field>& fields, std::string& text);
  // A field of the last row that could not be lined up, since it is in a repeat inside a repeat.
  [[nodiscard]] std::optional<Path> unaligned() const { return unaligned_; }

 private:
  static constexpr std::uint32_t kNoElement = UINT32_MAX;

  struct Open {
    std::uint32_t element = 0;
    std::size_t text_start = 0;
    std::size_t inner_fields = 0;  // where those of its children begin
    bool has_attributes = false;
    bool has_children = false;
    bool has_text = false;
  };

  struct Element {
    Path path;
    std::uint32_t parent;
    std::uint32_t ordinal;              // among the row's elements of this path
    std::uint32_t repeat = kNoElement;  // the innermost element that repeats, from this one upwards
    bool is_nested = false;             // another one further up repeats too
  };

  // What the current row has at a path. It is stale if `row` is another.
  struct Tally {
    std::uint64_t row = 0;
    std::uint32_t elements = 0;
    std::uint32_t last_parent = kNoElement;
    std::uint32_t entries = 0;
    bool repeats = false;
  };

  void start_element(const runtime::Token& token);
  void attribute(const runtime::Token& token);
  void end_element();
  void add(Field field, std::uint32_t element);
  Tally& tally(Path path);
  void align();
  void pad(Path path, std::uint32_t entries);
  void check_size() const;

  FieldTree& tree_;
  std::uint64_t max_buffer_;
  bool linked_;
  runtime::ElementReader reader_;
  std::vector<Field>* fields_ = nullptr;
  std::string* text_ = nullptr;
  std::string attributes_;  // their values, which go after the text
  std::vector<Open> open_;
  std::vector<Element> elements_;
  std::vector<std::uint32_t> owners_;  // for each field, its element
  std::vector<std::size_t> leaves_;    // the fields of elements that want a column so far
  std::vector<std::size_t> in_tags_;   // the fields of attributes
  std::vector<Tally> tallies_;
  std::vector<Field> unpadded_;
  std::vector<std::pair<Path, std::uint32_t>>
      owed_;  // how many entries each path below a repeat must end with
  std::uint64_t row_ = 0;
  bool has_repeat_ = false;
  std::optional<Path> unaligned_;
};

}  // namespace xsift::records
