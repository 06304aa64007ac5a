#include "xml/text/kernels.hpp"

#include <algorithm>
#include <atomic>
#include <cstring>

#include "base/unicode.hpp"
#include "xml/lexical/lexer.hpp"
#include "xml/text/simd_target.hpp"

namespace xsift::xml {
namespace {

void scalar_scan(std::string_view block, BlockIndex& index) {
  index.size = plain_prefix(block);
  index.line_ends = 0;
  index.ascii = true;
  index.has_references = false;
  std::uint32_t* mark = index.marks.get();
  for (std::uint32_t i = 0; i < index.size; ++i) {
    const char* at = &block[i];
    index.line_ends += *at == '\n' ? 1 : 0;
    index.ascii &= byte_of(*at) < 0x80;
    index.has_references |= *at == '&';
    if (*at == '<' || (*at == '&' && predefined_reference(block.substr(i)) == nullptr) ||
        (*at == '>' && at[-1] == ']' && at[-2] == ']')) {
      *mark++ = i;
    }
  }
  *mark = static_cast<std::uint32_t>(index.size);
}

// Without vectors, every tag takes the careful route.
void scalar_walk(State& /*state*/) {}

// The decoder's own loop is the scalar copy.
void scalar_copy(std::string_view /*source*/, char* /*out*/, bool /*keep_high*/, CopiedLines& copied) {
  copied.read = copied.joined = 0;
}

std::size_t scalar_find(std::string_view text, std::string_view wanted) {
  constexpr std::size_t kShortText = 64;  // memmem takes longer than this to prepare
  if (text.size() < kShortText || wanted.empty()) return text.find(wanted);
  const void* found = memmem(text.data(), text.size(), wanted.data(), wanted.size());
  return found == nullptr ? std::string_view::npos : static_cast<const char*>(found) - text.data();
}

std::size_t scalar_line_ends(std::string_view text) {
  return static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n'));
}

std::atomic<std::size_t>& kernel_choice() {
  static std::atomic<std::size_t> choice = 0;
  return choice;
}

}  // namespace

void BlockIndex::reserve(std::size_t block_size) {
  if (block_size < capacity) return;
  const std::size_t chunks = std::max(block_size, 2 * capacity) / kChunk + 1;
  marks = std::make_unique_for_overwrite<std::uint32_t[]>((chunks + 1) * kChunk);
  quotes = std::make_unique_for_overwrite<std::uint32_t[]>((chunks + 1) * kChunk);
  capacity = chunks * kChunk;
}

const std::vector<Kernels>& available_kernels() {
  static const std::vector<Kernels> available = [] {
    std::vector<Kernels> all = vector_kernels();
    all.push_back(
        {"scalar", scalar_scan, scalar_walk, scalar_copy, scalar_find, scalar_line_ends, count_characters});
    return all;
  }();
  return available;
}

const Kernels& chosen_kernels() { return available_kernels()[kernel_choice()]; }

std::string_view simd_target() { return chosen_kernels().name; }

std::vector<std::string_view> simd_targets() {
  std::vector<std::string_view> names;
  for (const Kernels& kernels : available_kernels()) names.push_back(kernels.name);
  return names;
}

bool set_simd_target(std::string_view name) {
  const std::vector<std::string_view> names = simd_targets();
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) return false;
  kernel_choice() = static_cast<std::size_t>(found - names.begin());
  return true;
}

}  // namespace xsift::xml
