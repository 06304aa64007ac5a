#include "output/columnar/parquet_chunk.hpp"

#include <zstd.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <new>
#include <type_traits>
#include <vector>

#include "output/columnar/thrift.hpp"
#include "xsift/error.hpp"

namespace xsift::output {
namespace {

constexpr int kZstdLevel = 1;
constexpr std::size_t kPageBytes = std::size_t{1} << 20U;
// A page ends between rows, unless one row would make it larger than this.
constexpr std::size_t kLargestPage = std::size_t{64} << 20U;
constexpr std::size_t kLargestDictionary = std::size_t{1} << 20U;
// A column gets no dictionary if hardly any of so many first values repeat.
constexpr std::size_t kDictionaryTrial = 8192;
constexpr std::size_t kLongestBound = 256;
constexpr std::size_t kSizePrefix = sizeof(std::uint32_t);

enum class PageType : std::uint8_t { data = 0, dictionary = 2 };

template <typename Number>
std::string_view bytes_of_number(const Number& number) {
  return {reinterpret_cast<const char*>(&number), sizeof number};
}

// Pads the numbers with zeros to a multiple of 8.
void append_bit_packed(std::string& out, std::span<const std::uint32_t> numbers, unsigned width) {
  const std::size_t start = out.size();
  out.resize(start + (numbers.size() + 7) / 8 * width);
  char* to = out.data() + start;
  std::uint64_t bits = 0;
  unsigned count = 0;
  for (const std::uint32_t number : numbers) {
    bits |= std::uint64_t{number} << count;
    for (count += width; count >= 8; count -= 8, bits >>= 8U) *to++ = static_cast<char>(bits);
  }
  if (count > 0) *to = static_cast<char>(bits);
}

// Parquet's hybrid of runs and of bit-packed groups of 8.
void append_hybrid(std::string& out, std::span<const std::uint32_t> numbers, unsigned width) {
  constexpr std::size_t kShortestRun = 16;
  std::size_t written = 0;
  const auto pack_until = [&](std::size_t end) {
    if (end == written) return;
    append_varint(out, (end - written + 7) / 8 * 2 + 1);
    append_bit_packed(out, numbers.subspan(written, end - written), width);
  };
  for (std::size_t at = 0; at < numbers.size();) {
    std::size_t end = at + 1;
    while (end < numbers.size() && numbers[end] == numbers[at]) ++end;
    if (end - at < kShortestRun) {
      at += 8;
      continue;
    }
    pack_until(at);
    append_varint(out, (end - at) * 2);
    out += bytes_of_number(numbers[at]).substr(0, (width + 7) / 8);
    written = at = end;
  }
  pack_until(numbers.size());
}

}  // namespace

void ColumnCells::refuse_size(const ColumnSchema& column) {
  throw Error("a value in the column '" + column.name + "' has more than 2 GB, which Parquet cannot hold");
}

class ChunkEncoder::State {
 public:
  State() {
    if (!zstd_) throw std::bad_alloc();
  }

  ColumnChunk encode(const ColumnSchema& column, const ColumnCells& cells) {
    chunk_ = {};
    split(cells.bytes());
    chunk_.entries = flags_.size();
    chunk_.nulls = flags_.size() - values_.size();
    if (!values_.empty()) convert(column);
    const bool has_dictionary = column.type != ColumnType::boolean && make_dictionary();
    if (has_dictionary) write_dictionary();
    if (!values_.empty() && column.type == ColumnType::text)
      bound_texts(has_dictionary ? distinct_ : values_);
    write_data(column);
    return std::move(chunk_);
  }

 private:
  // So many entries from `entry`, which have so many values from `value`.
  struct Page {
    std::size_t entry = 0;
    std::size_t entries = 0;
    std::size_t value = 0;
    std::size_t values = 0;
  };

  void split(std::string_view bytes) {
    flags_.clear();
    values_.clear();
    for (const char* at = bytes.data(); at != bytes.data() + bytes.size();) {
      flags_.push_back(static_cast<std::uint8_t>(*at++));
      if ((flags_.back() & ColumnCells::kHasValue) == 0) continue;
      std::uint32_t size = 0;
      std::memcpy(&size, at, sizeof size);
      at += values_.emplace_back(at, kSizePrefix + size).size();
    }
  }

  void convert(const ColumnSchema& column) {
    using Text = std::string_view;
    switch (column.type) {
      case ColumnType::text: break;
      case ColumnType::integer:
        convert_by([&](Text text) { return value_in<read_integer>(column, text); });
        break;
      case ColumnType::float_:
        convert_by([&](Text text) { return value_in<read_float>(column, text); });
        break;
      case ColumnType::boolean:
        convert_by([&](Text text) { return value_in<read_boolean>(column, text); });
        break;
      case ColumnType::date: convert_by([&](Text text) { return value_in<read_date>(column, text); }); break;
      case ColumnType::timestamp:
        convert_by([&](Text text) { return value_in<read_timestamp>(column, text).microseconds; });
    }
  }

  template <typename Read>
  void convert_by(const Read& read) {
    using Number = std::invoke_result_t<Read, std::string_view>;
    numbers_.clear();
    char* out = numbers_.extend(values_.size() * sizeof(Number));
    Number min = read(values_[0].substr(kSizePrefix));
    Number max = min;
    bool has_nan = false;
    for (std::string_view& value : values_) {
      const Number number = read(value.substr(kSizePrefix));
      min = std::min(min, number);
      max = std::max(max, number);
      if constexpr (std::is_floating_point_v<Number>) has_nan = has_nan || std::isnan(number);
      std::memcpy(out, &number, sizeof number);
      value = {out, sizeof number};
      out += sizeof number;
    }
    if constexpr (std::is_floating_point_v<Number>) {
      // The format asks for bounds that take in both zeros.
      if (min == 0) min = -0.0;
      if (max == 0) max = 0.0;
    }
    // Readers disagree on where NaN sorts, so any bounds could make one skip rows that it wants.
    if (!has_nan) chunk_.bounds = {std::string(bytes_of_number(min)), std::string(bytes_of_number(max))};
  }

  void bound_texts(std::span<const std::string_view> texts) {
    std::string_view min = texts[0].substr(kSizePrefix);
    std::string_view max = min;
    for (std::string_view text : texts) {
      text.remove_prefix(kSizePrefix);
      if (text > max) {
        max = text;
      } else if (text < min) {
        min = text;
      }
    }
    if (std::max(min.size(), max.size()) <= kLongestBound)
      chunk_.bounds = {std::string(min), std::string(max)};
  }

  // Returns whether a dictionary is worth having.
  bool make_dictionary() {
    distinct_.clear();
    indices_.clear();
    // No value has under 4 bytes, so the table is at most half full.
    slots_.assign(std::bit_ceil(2 * std::min(values_.size(), kLargestDictionary / 4) + 1), 0);
    const std::size_t mask = slots_.size() - 1;
    std::size_t plain_size = 0;
    std::size_t size = 0;
    for (const std::string_view value : values_) {
      std::size_t slot = std::hash<std::string_view>()(value) & mask;
      while (slots_[slot] != 0 && distinct_[slots_[slot] - 1] != value) slot = (slot + 1) & mask;
      if (slots_[slot] == 0) {
        size += distinct_.emplace_back(value).size();
        slots_[slot] = static_cast<std::uint32_t>(distinct_.size());
      }
      indices_.push_back(slots_[slot] - 1);
      plain_size += value.size();
      if (size > kLargestDictionary ||
          (indices_.size() == kDictionaryTrial && distinct_.size() > kDictionaryTrial * 19 / 20))
        return false;
    }
    return size + values_.size() * index_width() / 8 < plain_size * 9 / 10;
  }

  [[nodiscard]] unsigned index_width() const {
    return static_cast<unsigned>(std::bit_width(std::max<std::size_t>(distinct_.size(), 2) - 1));
  }

  void write_dictionary() {
    page_.clear();
    append_plain(distinct_);
    write_page(PageType::dictionary, distinct_.size(), ParquetEncoding::plain);
    chunk_.dictionary_size = chunk_.pages.size();
  }

  void write_data(const ColumnSchema& column) {
    Page page;
    std::size_t size = 0;
    for (const std::uint8_t flags : flags_) {
      if (size >= ((flags & ColumnCells::kRepeats) == 0 ? kPageBytes : kLargestPage)) {
        write_data_page(column, page);
        page = {.entry = page.entry + page.entries, .value = page.value + page.values};
        size = 0;
      }
      ++page.entries;
      ++size;
      if ((flags & ColumnCells::kHasValue) != 0) size += values_[page.value + page.values++].size();
    }
    write_data_page(column, page);
  }

  void write_data_page(const ColumnSchema& column, const Page& page) {
    page_.clear();
    if (column.is_list) {
      append_levels(page, 1, [](unsigned flags) { return (flags & ColumnCells::kRepeats) != 0; });
      append_levels(page, 2, [](unsigned flags) {
        return (flags & ColumnCells::kInCell) * 2 + ((flags & ColumnCells::kHasValue) != 0 ? 1 : 0);
      });
    } else {
      append_levels(page, 1, [](unsigned flags) { return (flags & ColumnCells::kHasValue) != 0; });
    }
    const auto values = std::span(values_).subspan(page.value, page.values);
    const bool has_dictionary = chunk_.dictionary_size > 0;
    if (has_dictionary) {
      page_ += static_cast<char>(index_width());
      append_hybrid(page_, std::span(indices_).subspan(page.value, page.values), index_width());
    } else if (column.type == ColumnType::boolean) {
      levels_.clear();
      for (const std::string_view value : values) levels_.push_back(value[0] != 0 ? 1 : 0);
      append_bit_packed(page_, levels_, 1);
    } else {
      append_plain(values);
    }
    write_page(PageType::data, page.entries,
               has_dictionary ? ParquetEncoding::rle_dictionary : ParquetEncoding::plain);
  }

  template <typename LevelOf>
  void append_levels(const Page& page, unsigned width, const LevelOf& level_of) {
    levels_.resize(page.entries);
    std::ranges::transform(std::span(flags_).subspan(page.entry, page.entries), levels_.begin(), level_of);
    const std::size_t start = page_.size();
    page_.resize(start + kSizePrefix);
    append_hybrid(page_, levels_, width);
    const auto size = static_cast<std::uint32_t>(page_.size() - start - kSizePrefix);
    std::memcpy(&page_[start], &size, sizeof size);
  }

  void append_plain(std::span<const std::string_view> values) {
    for (const std::string_view value : values) page_ += value;
  }

  void write_page(PageType type, std::size_t count, ParquetEncoding encoding) {
    const std::size_t room = ZSTD_compressBound(page_.size());
    compressed_.clear();
    char* const out = compressed_.extend(room);
    const std::size_t size =
        ZSTD_compressCCtx(zstd_.get(), out, room, page_.data(), page_.size(), kZstdLevel);
    // With enough room for the output, only memory can be lacking.
    if (ZSTD_isError(size) != 0) throw std::bad_alloc();
    const std::size_t start = chunk_.pages.size();
    ThriftWriter thrift(chunk_.pages);
    thrift.structure([&] {  // PageHeader
      thrift.i32(1, type);
      thrift.i32(2, page_.size());
      thrift.i32(3, size);
      thrift.structure(type == PageType::data ? 5 : 7, [&] {  // DataPageHeader or DictionaryPageHeader
        thrift.i32(1, count);
        thrift.i32(2, encoding);
        if (type != PageType::data) return;
        thrift.i32(3, ParquetEncoding::rle);  // of the definition levels
        thrift.i32(4, ParquetEncoding::rle);  // of the repetition levels
      });
    });
    chunk_.uncompressed_size += chunk_.pages.size() - start + page_.size();
    chunk_.pages.append(out, size);
  }

  std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> zstd_{ZSTD_createCCtx(), ZSTD_freeCCtx};
  ColumnChunk chunk_;
  std::vector<std::uint8_t> flags_;       // of each entry
  std::vector<std::string_view> values_;  // in the plain encoding, which for text starts with the size
  ByteBuffer numbers_;                    // what the values point into, unless they are text
  std::vector<std::string_view> distinct_;
  std::vector<std::uint32_t> slots_;    // a hash table of places in `distinct_`, counted from 1
  std::vector<std::uint32_t> indices_;  // of each value in `distinct_`
  std::vector<std::uint32_t> levels_;
  std::string page_;
  ByteBuffer compressed_;
};

ChunkEncoder::ChunkEncoder() : state_(std::make_unique<State>()) {}
ChunkEncoder::~ChunkEncoder() = default;

ColumnChunk ChunkEncoder::encode(const ColumnSchema& column, const ColumnCells& cells) {
  return state_->encode(column, cells);
}

}  // namespace xsift::output
