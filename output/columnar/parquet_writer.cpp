// Gathers rows into row groups. While one fills, the pool encodes the columns of those before it.
#include <algorithm>
#include <deque>
#include <future>
#include <memory>
#include <utility>
#include <vector>

#include "base/thread_pool.hpp"
#include "output/columnar/parquet_chunk.hpp"
#include "output/columnar/parquet_footer.hpp"
#include "output/columnar/writers.hpp"

namespace xsift::output {
namespace {

// Small groups leave little to encode after the last row. A wide table needs larger ones, since every chunk
// has a fixed cost.
constexpr std::size_t kNarrowGroupBytes = std::size_t{8} << 20U;
constexpr std::size_t kGroupBytesPerColumn = std::size_t{128} << 10U;
// Columns share a task until they have so many bytes.
constexpr std::size_t kTaskBytes = std::size_t{256} << 10U;
constexpr std::size_t kGroupsUnderWay = 2;

class ParquetWriter final : public RowWriter {
 public:
  ParquetWriter(TableSchema schema, Printer::Writer out, ParquetSettings settings)
      : columns_(std::move(schema.columns)),
        out_(std::move(out)),
        pool_(settings.pool),
        group_bytes_(std::min(settings.group_bytes,
                              std::max(kNarrowGroupBytes, columns_.size() * kGroupBytesPerColumn))) {
    filling_.cells.resize(columns_.size());
    out_(kParquetMagic);
  }

  // The tasks use the columns and the groups.
  ~ParquetWriter() override {
    for (const Group& group : under_way_) {
      for (const std::future<void>& task : group.tasks) {
        if (task.valid()) task.wait();
      }
    }
  }

  void add(const Row& row) override {
    for (std::size_t column = 0; column < columns_.size(); ++column)
      filling_.bytes += filling_.cells[column].add(columns_[column], row[column]);
    ++filling_.rows;
    if (filling_.bytes >= group_bytes_) end_group();
  }

  void finish() override {
    if (filling_.rows > 0) end_group();
    while (!under_way_.empty()) write_oldest();
    filling_ = {};
    out_(footer_.bytes(columns_));
  }

 private:
  struct Group {
    std::vector<ColumnCells> cells;
    std::size_t bytes = 0;
    std::uint64_t rows = 0;
    std::vector<ColumnChunk> chunks;
    std::vector<std::future<void>> tasks;
  };

  void end_group() {
    Group& group = under_way_.emplace_back(std::exchange(filling_, {}));
    group.chunks.resize(columns_.size());
    if (pool_ != nullptr) {
      submit(group);
    } else {
      encode(group, 0, columns_.size());
    }
    if (pool_ == nullptr || under_way_.size() > kGroupsUnderWay) write_oldest();
    filling_.cells.resize(columns_.size());
  }

  void submit(Group& group) {
    group.tasks.reserve(columns_.size());
    for (std::size_t first = 0, end = 0; first < columns_.size(); first = end) {
      for (std::size_t bytes = 0; end < columns_.size() && bytes < kTaskBytes; ++end)
        bytes += group.cells[end].bytes().size();
      group.tasks.push_back(pool_->submit([this, &group, first, end] { encode(group, first, end); }));
    }
  }

  void encode(Group& group, std::size_t first, std::size_t end) const {
    ChunkEncoder encoder;
    for (std::size_t column = first; column < end; ++column)
      group.chunks[column] = encoder.encode(columns_[column], std::exchange(group.cells[column], {}));
  }

  void write_oldest() {
    Group& group = under_way_.front();
    for (std::future<void>& task : group.tasks) {
      if (task.valid()) task.get();
    }
    for (const ColumnChunk& chunk : group.chunks) out_(chunk.pages);
    footer_.add_group(columns_, group.chunks, group.rows);
    under_way_.pop_front();
  }

  std::vector<ColumnSchema> columns_;
  Printer::Writer out_;
  ThreadPool* pool_;
  std::size_t group_bytes_;
  Group filling_;
  std::deque<Group> under_way_;
  ParquetFooter footer_;
};

}  // namespace

std::unique_ptr<RowWriter> parquet_writer(TableSchema schema, Printer::Writer out, ParquetSettings settings) {
  return std::make_unique<ParquetWriter>(std::move(schema), std::move(out), settings);
}

}  // namespace xsift::output
