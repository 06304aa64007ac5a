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

#include "base/byte_buffer.hpp"
#include "runtime/results/result_tokens.hpp"

namespace xsift::output {

class JsonElement {
 public:
  // `arrays` are the names that are lists even when they occur once. They must outlast it.
  JsonElement(const std::vector<std::string>& arrays, std::uint64_t max_buffer)
      : arrays_(arrays), max_buffer_(max_buffer) {}

  // The result is an element or the root node. The view lasts until the next call. Throws LimitError, and is
  // then of no more use.
  std::string_view convert(const runtime::Result& result);
  // Whether some element in that result had both text and children.
  [[nodiscard]] bool was_mixed() const { return mixed_; }

 private:
  // Node 0 is the outermost, so as a link 0 means none. The first child of each name is a key.
  struct Node {
    Node(std::string_view tag_name, std::string_view tag_attributes)
        : name(tag_name), attributes(tag_attributes) {}

    std::string_view name;
    std::string_view attributes;  // as tokens
    std::string_view text;        // in the tokens, or in joined_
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
    std::size_t keys = 0;
    std::uint64_t key_bits = 0;   // a bit for each key, which several names may share
    std::string_view first_text;  // without leading white space
    std::size_t text_start = 0;   // in later_text_
  };

  void read(std::string_view tokens);
  void start_element(runtime::TokenReader& reader);
  void add_text(std::string_view piece);
  void end_element();
  void set_text(Node& node, std::string_view text);
  std::size_t key_of(std::size_t child, std::string_view name);
  void link(std::size_t child, std::string_view name);

  [[nodiscard]] bool is_list(std::size_t key) const;
  void write_attributes(std::string_view tokens);
  void open_key(std::size_t key);
  void close_object(const Node& node);
  void write();

  const std::vector<std::string>& arrays_;
  std::uint64_t max_buffer_;
  runtime::ResultTokens tokens_;
  std::vector<Node> nodes_;
  std::vector<Open> open_;
  std::map<std::pair<std::size_t, std::string_view>, std::size_t> late_keys_;  // by parent and name
  std::string later_text_;  // the own text of each open element, after its first piece
  std::string joined_;      // the texts that came in several pieces
  std::size_t tokens_size_ = 0;
  std::uint64_t bytes_ = 0;  // what the tree so far counts for, against the limit
  bool mixed_ = false;
  ByteBuffer out_;
};

}  // namespace xsift::output
