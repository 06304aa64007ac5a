// The footer of a Parquet file: its schema, and where each column chunk is.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "output/columnar/parquet_chunk.hpp"

namespace xsift::output {

// A file starts and ends with it.
inline constexpr std::string_view kParquetMagic = "PAR1";

class ParquetFooter {
 public:
  // The chunks are in the file one after another, and follow those of the group before.
  void add_group(std::span<const ColumnSchema> columns, std::span<const ColumnChunk> chunks,
                 std::uint64_t rows);
  // All that follows the last chunk.
  [[nodiscard]] std::string bytes(std::span<const ColumnSchema> columns) const;

 private:
  std::string groups_;  // in Thrift already, which is the smallest way to keep them
  std::size_t group_count_ = 0;
  std::uint64_t rows_ = 0;
  std::uint64_t offset_ = kParquetMagic.size();
};

}  // namespace xsift::output
