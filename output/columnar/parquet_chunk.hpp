// One column of one row group of a Parquet file: from its cells as text to compressed pages.
//
// A column is optional. A list is an optional group of a repeated group of an optional element, so the cells
// `(a, null)`, `()` and `(b)` have the repetition levels 0 1 0 0 and the definition levels 3 2 0 3.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "base/byte_buffer.hpp"
#include "output/columnar/typed_values.hpp"

namespace xsift::output {

static_assert(std::endian::native == std::endian::little, "numbers are copied into Parquet as they are");

enum class ParquetEncoding : std::uint8_t { plain = 0, rle = 3, rle_dictionary = 8 };

// Cells that wait to be encoded. An entry is a byte of flags, and for a value its size in 4 bytes and its
// text.
class ColumnCells {
 public:
  static constexpr unsigned kInCell = 1;  // the cell is not null, though this entry may be
  static constexpr unsigned kHasValue = 2;
  static constexpr unsigned kRepeats = 4;  // it is not the first entry of its cell

  // Returns how many bytes that took.
  std::size_t add(const ColumnSchema& column, std::span<const CellValue> cell) {
    const std::size_t before = bytes().size();
    if (cell.empty()) bytes_ += '\0';
    unsigned flags = kInCell;
    for (const CellValue& value : cell) {
      if (is_null(column.type, value)) {
        bytes_ += static_cast<char>(flags);
      } else {
        if (value.text.size() > kLargestValue) refuse_size(column);
        const auto size = static_cast<std::uint32_t>(value.text.size());
        char* const out = bytes_.extend(1 + sizeof size + size);
        *out = static_cast<char>(flags | kHasValue);
        std::memcpy(out + 1, &size, sizeof size);
        value.text.copy(out + 1 + sizeof size, size);
      }
      flags |= kRepeats;
    }
    return bytes().size() - before;
  }

  [[nodiscard]] std::string_view bytes() const { return bytes_.view(); }

 private:
  // The size of a page has 31 bits, and must allow for what precedes the value there.
  static constexpr std::size_t kLargestValue = 2'000'000'000;

  [[noreturn]] static void refuse_size(const ColumnSchema& column);

  ByteBuffer bytes_;
};

struct ColumnChunk {
  struct Bounds {
    std::string min;
    std::string max;
  };

  std::string pages;                // with their headers
  std::size_t dictionary_size = 0;  // of the first page, if that is a dictionary
  std::uint64_t uncompressed_size = 0;
  std::uint64_t entries = 0;
  std::uint64_t nulls = 0;
  std::optional<Bounds> bounds;
};

// It keeps its working memory from one chunk to the next, but nothing that changes their bytes.
class ChunkEncoder {
 public:
  ChunkEncoder();
  ChunkEncoder(const ChunkEncoder&) = delete;
  ChunkEncoder& operator=(const ChunkEncoder&) = delete;
  ~ChunkEncoder();

  // There must be a cell. Throws Error for a value that does not fit.
  ColumnChunk encode(const ColumnSchema& column, const ColumnCells& cells);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace xsift::output
