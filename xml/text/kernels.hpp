// The work that has a version for each SIMD target, and what it exchanges with the rest of the tokenizer.
// The vector versions are in xml/simd/. The scalar ones, in kernels.cpp, define the right answers.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

namespace xsift::xml {

struct State;

// What one pass over a block of text found.
//
//   <a>x &lt; y &#65; ]]></a>
//   ^           ^       ^^     marks
//
// A mark is a '<', a '&' that does not begin one of the five predefined references, or the '>' of "]]>".
// Whatever lies between two marks is therefore good as text, and good in an attribute value.
struct BlockIndex {
  static constexpr std::size_t kChunk = 64;     // bytes to a word of bits
  static constexpr std::size_t kBefore = 3;     // a scan reads this much valid text before a block
  static constexpr std::size_t kPadding = 128;  // and kernels read this much after it, starting with a NUL

  // Makes room for the index of a block of this size.
  void reserve(std::size_t block_size);

  std::size_t size = 0;         // the block's plain_prefix(), which is all that is indexed
  std::size_t line_ends = 0;    // in that prefix
  bool ascii = true;            // if true, that prefix is ASCII
  bool has_references = false;  // if false, it has no '&'

  // Arrays, so that the pages which a block does not need are never touched.
  std::unique_ptr<std::uint32_t[]> marks;   // in order, and then `size`
  std::unique_ptr<std::uint32_t[]> quotes;  // likewise each '"'; for the walk only
  std::size_t capacity = 0;
};

struct CopiedLines {
  std::size_t read;
  std::size_t joined;                   // CRLFs
  std::array<std::uint32_t, 256> ends;  // for each, the place after its LF in the copy
};

struct Kernels {
  std::string_view name;
  void (*scan)(std::string_view block, BlockIndex& index);
  // Reads and delivers ordinary tags from state.at on, each with the text before it. Stops before anything
  // else, having done nothing about it or the text before it. It is never obliged to read anything.
  void (*walk)(State& state);
  // Copies some of the bytes before the first lone CR (or non-ASCII byte, unless `keep_high`), with LF for
  // each CRLF. It may write as much as the size of `source`.
  void (*copy_lines)(std::string_view source, char* out, bool keep_high, CopiedLines& copied);
  // The place of the first occurrence, or npos, in linear time. It needs no padding.
  std::size_t (*find)(std::string_view text, std::string_view wanted);
  // Both may read into the padding.
  std::size_t (*count_line_ends)(std::string_view text);
  std::size_t (*count_characters)(std::string_view text);
};

// The kernels that this processor can run, best first and scalar last.
const std::vector<Kernels>& available_kernels();
const Kernels& chosen_kernels();

// The same without the scalar ones.
std::vector<Kernels> vector_kernels();

}  // namespace xsift::xml
