#include <optional>
#include <utility>

#include "base/moved_from.hpp"
#include "engine/compiled/internals.hpp"
#include "engine/match_reader.hpp"
#include "records/row_maker.hpp"
#include "xsift/table.hpp"

namespace xsift {
namespace {

const std::vector<std::string> kNoNames;

}  // namespace

class TableReader::State {
 public:
  State(std::string_view path, const std::vector<Column>& columns, const Options& options)
      : query(records::compile_table(path, columns, options)),
        rows(columns, options.max_buffer, [this](const std::string& input, const std::string& field) {
          if (const auto notice = late_fields_.notice(input, field)) notices_.pass_on(*notice);
        }) {}

  void start(Input input, const Partition& partition) {
    if (matches_ || partition.begin > 0 || partition.end) may_hint_ = false;
    matches_.emplace(query, std::move(input), partition, &name_hints_, rows.infers_columns());
  }

  const Row* next() {
    try {
      return read_row();
    } catch (...) {
      may_hint_ = false;
      matches_.reset();
      throw;
    }
  }

  Query query;
  records::RowMaker rows;
  bool finished = false;

 private:
  const Row* read_row() {
    while (matches_) {
      if (const Row* row = rows.release()) return row;
      const Match* match = matches_->next();
      if (match == nullptr) break;
      may_hint_ = false;
      if (const Row* row = rows.add(*match)) return row;
    }
    matches_.reset();
    if (finished) rows.finish();
    if (finished && std::exchange(may_hint_, false)) {
      for (const auto& hint : name_hints_.hints()) notices_.pass_on(hint);
    }
    return rows.release();
  }

  engine::Notices notices_{query};
  records::LateFields late_fields_;
  runtime::NameHints name_hints_{detail::Access::compiled(query).plan};
  bool may_hint_ = true;  // every input so far was read whole, and had no row
  std::optional<engine::MatchReader> matches_;
};

TableReader::TableReader(std::string_view rows, const std::vector<Column>& columns, const Options& options)
    : state_(std::make_unique<State>(rows, columns, options)) {}
TableReader::TableReader(TableReader&& other) noexcept = default;
TableReader& TableReader::operator=(TableReader&& other) noexcept = default;
TableReader::~TableReader() = default;

void TableReader::start(Input input, const Partition& partition) {
  alive(state_).start(std::move(input), partition);
}
std::vector<Partition> TableReader::partition(Input input, std::vector<std::uint64_t> offsets) const {
  return alive(state_).query.partition(std::move(input), std::move(offsets));
}
void TableReader::finish() { alive(state_).finished = true; }
const Row* TableReader::next() { return alive(state_).next(); }
const std::vector<std::string>& TableReader::names() const noexcept {
  return state_ ? state_->rows.names() : kNoNames;
}
const std::vector<std::string>& TableReader::fields() const noexcept {
  return state_ ? state_->rows.fields() : kNoNames;
}
void TableReader::set_fields(const std::vector<std::string>& fields) {
  alive(state_).rows.set_fields(fields);
}

}  // namespace xsift
