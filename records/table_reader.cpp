#include <optional>
#include <utility>

#include "base/moved_from.hpp"
#include "base/wording.hpp"
#include "engine/compiled/internals.hpp"
#include "engine/match_reader.hpp"
#include "records/record_spool.hpp"
#include "records/row_maker.hpp"
#include "xsift/table.hpp"

namespace xsift {
namespace {

const std::vector<std::string> kNoNames;

}  // namespace

class TableReader::State {
 public:
  State(std::string_view path, const std::vector<Column>& columns, const Options& options)
      : plan(path, columns, options),
        rows(plan,
             [this](const records::FieldRemark& remark) {
               const auto notice = field_notices_.notice(
                   input_, remark, records::first_rows(records::kSampledRows), remedy::columns());
               if (notice) notices_.pass_on(*notice);
             }),
        spool_(options.max_buffer) {}

  void start(Input input, const Partition& partition) {
    if (partition.begin > 0 || partition.end) check_partitions();
    if (matches_ || partition.begin > 0 || partition.end) may_hint_ = false;
    matches_.emplace(plan.query, std::move(input), partition, &name_hints_, !plan.has_cells());
    matches_->number_rows_after(rows_read_);
  }

  void check_partitions() const {
    if (engine::numbers_rows(plan.query))
      throw Error("row-number() needs all the rows before, so the input cannot be read in partitions");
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

  records::TablePlan plan;
  records::RowMaker rows;
  bool finished = false;

 private:
  const Row* read_row() {
    while (matches_) {
      if (const Row* row = release()) return row;
      const Match* match = matches_->next();
      if (match == nullptr) break;
      may_hint_ = false;
      ++rows_read_;
      if (plan.is_automatic()) input_ = match->input();
      const runtime::Result& result = detail::MatchState::of(*match).result();
      if (rows.is_decided()) return &rows.row_of(result, {});
      spool_.append(encoder_.record(rows.read(result)));
      if (++held_ == records::kSampledRows) rows.decide();
    }
    matches_.reset();
    if (finished && held_ > 0 && !rows.is_decided()) rows.decide();
    if (finished && std::exchange(may_hint_, false)) {
      for (const auto& hint : name_hints_.hints()) notices_.pass_on(hint);
    }
    return release();
  }

  // The next held row, once the columns are known.
  const Row* release() {
    if (held_ == 0 || !rows.is_decided()) return nullptr;
    const records::Record* record = spool_.next();
    if (record == nullptr) held_ = 0;
    return record != nullptr ? &rows.row_of(*record, {}) : nullptr;
  }

  records::RecordSpool spool_;
  records::SpoolEncoder encoder_;
  std::uint64_t held_ = 0;
  std::uint64_t rows_read_ = 0;
  std::string input_;
  engine::Notices notices_{plan.query};
  records::FieldNotices field_notices_;
  runtime::NameHints name_hints_{detail::Access::compiled(plan.query).plan};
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
  alive(state_).check_partitions();
  return alive(state_).plan.query.partition(std::move(input), std::move(offsets));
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
