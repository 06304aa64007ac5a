// A table on its way out: the header once, then rows, written whenever the input would block.

#include <utility>

#include "base/moved_from.hpp"
#include "base/wording.hpp"
#include "engine/extension.hpp"
#include "output/json/json_scalar.hpp"
#include "output/table/text_rows.hpp"
#include "xsift/table.hpp"

namespace xsift {
namespace {

constexpr std::size_t kLinesToGather = std::size_t{64} << 10U;  // in bytes
// A file never blocks, yet a rare row should not wait for the end of a huge one.
constexpr std::uint64_t kLongestWait = std::uint64_t{1} << 20U;  // in bytes of input

}  // namespace

class TablePrinter::State {
 public:
  State(std::string_view rows, const std::vector<Column>& columns, const Options& options,
        Printer::Writer writer, TableOptions table)
      : writer_(std::move(writer)),
        table_(std::move(table)),
        notice_(options.notice),
        reader_(rows, columns, with_notices_in_order(options)) {
    if (output::as_utf8(table_.join) != table_.join) throw Error("the text that joins values is not UTF-8");
  }

  void print(Input input) {
    waiting_since_ = 0;
    reader_.start(engine::watched(std::move(input), [this](const Progress& progress, bool may_block) {
      if (may_block || progress.bytes - waiting_since_ >= kLongestWait) flush();
      if (lines_.empty()) waiting_since_ = progress.bytes;
    }));
    write_rows();
  }

  void finish() {
    reader_.finish();
    write_rows();
  }

  [[nodiscard]] bool found() const { return found_; }

 private:
  Options with_notices_in_order(Options options) {
    if (options.notice) options.notice = NoticeHandler{[this](const Diagnostic& remark) { tell(remark); }};
    return options;
  }

  void tell(const Diagnostic& remark) {
    if (!notice_) return;
    flush();
    give_notice(notice_, remark);
  }

  void write_rows() {
    write_header();
    try {
      while (const Row* row = reader_.next()) {
        found_ = true;
        write_header();
        write(*row);
      }
    } catch (...) {
      flush();
      throw;
    }
    flush();
  }

  void write_header() {
    if (has_header_ || reader_.names().empty() || table_.format == TableFormat::jsonl) return;
    has_header_ = true;
    Row header;
    for (const std::string& name : reader_.names()) header.push_back({CellValue{.text = name}});
    write(header);
  }

  void write(const Row& row) {
    bool has_formula = false;
    if (table_.format == TableFormat::jsonl) {
      output::append_json_row(lines_, row, reader_.names());
    } else {
      has_formula = output::append_delimited_row(lines_, row, table_);
    }
    whole_size_ = lines_.size();
    if (has_formula && !std::exchange(told_of_formula_, true)) {
      tell("a cell that a spreadsheet would run as a formula got a leading '; " + remedy::verbatim() +
           " leaves such cells as they are");
    }
    if (lines_.size() >= kLinesToGather) flush();
  }

  // Lines whose write fails are not tried again.
  void flush() {
    lines_.resize(std::exchange(whole_size_, 0));
    if (lines_.empty()) return;
    leaving_.clear();
    leaving_.swap(lines_);
    writer_(leaving_);
  }

  Printer::Writer writer_;
  TableOptions table_;
  std::function<void(std::string_view)> notice_;
  std::string lines_;
  std::size_t whole_size_ = 0;  // memory may run out in mid-row
  std::string leaving_;
  std::uint64_t waiting_since_ = 0;
  bool has_header_ = false;
  bool told_of_formula_ = false;
  bool found_ = false;
  TableReader reader_;  // it refers to the above
};

TablePrinter::TablePrinter(std::string_view rows, const std::vector<Column>& columns, const Options& options,
                           Printer::Writer writer, TableOptions table)
    : state_(std::make_unique<State>(rows, columns, options, std::move(writer), std::move(table))) {}
TablePrinter::TablePrinter(TablePrinter&& other) noexcept = default;
TablePrinter& TablePrinter::operator=(TablePrinter&& other) noexcept = default;
TablePrinter::~TablePrinter() = default;

void TablePrinter::print(Input input) { alive(state_).print(std::move(input)); }
void TablePrinter::finish() { alive(state_).finish(); }
bool TablePrinter::found() const noexcept { return state_ && state_->found(); }

}  // namespace xsift
