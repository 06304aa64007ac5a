// The numbers of the fields and of the constants are those of parquet.thrift, in apache/parquet-format.
#include "output/columnar/parquet_footer.hpp"

#include <algorithm>
#include <limits>

#include "output/columnar/thrift.hpp"
#include "xsift/error.hpp"

namespace xsift::output {
namespace {

using ThriftType = ThriftWriter::Type;

enum class PhysicalType : std::uint8_t { boolean = 0, int32 = 1, int64 = 2, double_ = 5, byte_array = 6 };
enum class Repetition : std::uint8_t { optional = 1, repeated = 2 };
enum class ConvertedType : std::uint8_t { utf8 = 0, list = 3, date = 6, timestamp_micros = 10 };
// The fields of the union LogicalType.
constexpr int kLogicalString = 1;
constexpr int kLogicalList = 3;
constexpr int kLogicalDate = 6;
constexpr int kLogicalTimestamp = 8;
constexpr int kZstdCodec = 6;

PhysicalType physical_type(ColumnType type) {
  switch (type) {
    case ColumnType::integer:
    case ColumnType::timestamp: return PhysicalType::int64;
    case ColumnType::float_: return PhysicalType::double_;
    case ColumnType::boolean: return PhysicalType::boolean;
    case ColumnType::date: return PhysicalType::int32;
    case ColumnType::text: break;
  }
  return PhysicalType::byte_array;
}

// Older readers know only the converted type.
void write_annotation(ThriftWriter& thrift, ConvertedType converted, int logical) {
  thrift.i32(6, converted);
  thrift.structure(10, [&] { thrift.empty_structure(logical); });
}

void write_leaf_element(ThriftWriter& thrift, const ColumnSchema& column) {
  thrift.i32(1, physical_type(column.type));
  thrift.i32(3, Repetition::optional);
  thrift.binary(4, column.is_list ? "element" : column.name);
  if (column.type == ColumnType::text) write_annotation(thrift, ConvertedType::utf8, kLogicalString);
  if (column.type == ColumnType::date) write_annotation(thrift, ConvertedType::date, kLogicalDate);
  if (column.type != ColumnType::timestamp) return;
  if (column.is_utc) thrift.i32(6, ConvertedType::timestamp_micros);
  thrift.structure(10, [&] {
    thrift.structure(kLogicalTimestamp, [&] {
      thrift.boolean(1, column.is_utc);
      thrift.structure(2, [&] { thrift.empty_structure(2); });  // the unit is MICROS
    });
  });
}

// The tree of SchemaElements, in preorder.
void write_schema(ThriftWriter& thrift, std::span<const ColumnSchema> columns) {
  const auto lists = static_cast<std::size_t>(std::ranges::count(columns, true, &ColumnSchema::is_list));
  thrift.list(2, ThriftType::structure, 1 + columns.size() + 2 * lists);
  thrift.structure([&] {
    thrift.binary(4, "schema");
    thrift.i32(5, columns.size());
  });
  const auto write_group = [&](Repetition repetition, std::string_view name) {
    thrift.i32(3, repetition);
    thrift.binary(4, name);
    thrift.i32(5, 1);  // children
  };
  for (const ColumnSchema& column : columns) {
    if (column.is_list) {
      thrift.structure([&] {
        write_group(Repetition::optional, column.name);
        write_annotation(thrift, ConvertedType::list, kLogicalList);
      });
      thrift.structure([&] { write_group(Repetition::repeated, "list"); });
    }
    thrift.structure([&] { write_leaf_element(thrift, column); });
  }
}

void write_column_metadata(ThriftWriter& thrift, const ColumnSchema& column, const ColumnChunk& chunk,
                           std::uint64_t offset) {
  const bool has_dictionary = chunk.dictionary_size > 0;
  thrift.i32(1, physical_type(column.type));
  thrift.list(2, ThriftType::i32, has_dictionary ? 3 : 2);
  thrift.integer(static_cast<int>(ParquetEncoding::plain));
  thrift.integer(static_cast<int>(ParquetEncoding::rle));
  if (has_dictionary) thrift.integer(static_cast<int>(ParquetEncoding::rle_dictionary));
  thrift.list(3, ThriftType::binary, column.is_list ? 3 : 1);  // the path in the schema
  thrift.binary(column.name);
  if (column.is_list) {
    thrift.binary("list");
    thrift.binary("element");
  }
  thrift.i32(4, kZstdCodec);
  thrift.i64(5, chunk.entries);
  thrift.i64(6, chunk.uncompressed_size);
  thrift.i64(7, chunk.pages.size());
  thrift.i64(9, offset + chunk.dictionary_size);  // of the first data page
  if (has_dictionary) thrift.i64(11, offset);
  thrift.structure(12, [&] {  // Statistics
    thrift.i64(3, chunk.nulls);
    if (!chunk.bounds) return;
    thrift.binary(5, chunk.bounds->max);
    thrift.binary(6, chunk.bounds->min);
  });
}

}  // namespace

void ParquetFooter::add_group(std::span<const ColumnSchema> columns, std::span<const ColumnChunk> chunks,
                              std::uint64_t rows) {
  const std::uint64_t start = offset_;
  ThriftWriter thrift(groups_);
  thrift.structure([&] {  // RowGroup
    std::uint64_t uncompressed_size = 0;
    thrift.list(1, ThriftType::structure, chunks.size());
    for (std::size_t index = 0; index < chunks.size(); ++index) {
      thrift.structure([&] {  // ColumnChunk
        thrift.i64(2, 0);     // required, but no longer used
        thrift.structure(3, [&] { write_column_metadata(thrift, columns[index], chunks[index], offset_); });
      });
      offset_ += chunks[index].pages.size();
      uncompressed_size += chunks[index].uncompressed_size;
    }
    thrift.i64(2, uncompressed_size);
    thrift.i64(3, rows);
    thrift.i64(5, start);
    thrift.i64(6, offset_ - start);
  });
  ++group_count_;
  rows_ += rows;
}

std::string ParquetFooter::bytes(std::span<const ColumnSchema> columns) const {
  std::string out;
  ThriftWriter thrift(out);
  thrift.structure([&] {  // FileMetaData
    thrift.i32(1, 1);     // the format's version
    write_schema(thrift, columns);
    thrift.i64(3, rows_);
    thrift.list(4, ThriftType::structure, group_count_);
    out += groups_;
    thrift.binary(6, "xsift");
    // Readers trust the bounds only of a column that is said to have the order of its type.
    thrift.list(7, ThriftType::structure, columns.size());
    for (std::size_t left = columns.size(); left > 0; --left)
      thrift.structure([&] { thrift.empty_structure(1); });
  });
  if (out.size() > std::numeric_limits<std::int32_t>::max())
    throw Error("the table has too many columns and rows for one Parquet file");
  const auto size = static_cast<std::uint32_t>(out.size());
  out.append(reinterpret_cast<const char*>(&size), sizeof size).append(kParquetMagic);
  return out;
}

}  // namespace xsift::output
