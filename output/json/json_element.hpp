// An element's content as JSON, in the convention of xmltodict.
//
//   <a k="1"><b>x</b><c/><b>y</b></a>    {"@k": "1", "b": ["x", "y"], "c": null}
//
// Children of one name are written together, wherever they stood, so the element is first read into a tree.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "xml/snippet_reader.hpp"

namespace xsift::output {

class JsonElement final : private xml::SnippetReader {
 public:
  // `arrays` are the names that are lists even when they occur once. They must outlast it.
  JsonElement(const std::vector<std::string>& arrays, std::uint64_t max_buffer)
      : arrays_(arrays), max_buffer_(max_buffer) {}

  // Returns whether some element had both text and children. Throws LimitError, and is then of no more use.
  bool append(std::string& out, std::string_view markup, bool is_root);

 private:
  // Of pool_.
  struct Span {
    std::size_t start = 0;
    std::size_t size = 0;
  };
  // Node 0 is the outermost, so as a link 0 means none. The first child of each name is a key.
  struct Node {
    Span name;
    Span attributes;  // as members of an object
    Span text;        // as a string
    std::size_t parent = 0;
    std::size_t key = 0;  // the first sibling of this name
    std::size_t first_key = 0;
    std::size_t next_key = 0;
    std::size_t next_namesake = 0;
    std::size_t last_namesake = 0;  // only in a key
  };
  struct Open {
    std::size_t node = 0;
    std::size_t last_key = 0;
    std::size_t text_start = 0;  // in text_
  };

  void start_element(const xml::Name& name, std::uint32_t depth) override;
  void end_element(std::uint32_t depth) override;
  void text(std::string_view piece) override { text_ += piece; }

  [[nodiscard]] std::string_view view(Span span) const {
    return std::string_view(pool_).substr(span.start, span.size);
  }
  void add_attributes(std::uint32_t depth);
  std::size_t key_of(std::size_t child);
  void link(std::size_t child);
  [[nodiscard]] bool is_list(std::size_t key) const;
  void open_key(std::string& out, std::size_t key) const;
  void close_object(std::string& out, const Node& node) const;
  void write(std::string& out) const;

  const std::vector<std::string>& arrays_;
  std::uint64_t max_buffer_;
  std::vector<Node> nodes_;
  std::vector<Open> open_;
  std::map<std::pair<std::size_t, std::string>, std::size_t> late_keys_;  // by parent and name
  std::string pool_;
  std::string text_;  // the own text of each open element
  bool mixed_ = false;
};

}  // namespace xsift::output
