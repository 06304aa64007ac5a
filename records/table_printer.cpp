#include <utility>

#include "base/moved_from.hpp"
#include "engine/compiled/internals.hpp"
#include "engine/driver.hpp"
#include "records/table_sink.hpp"
#include "xsift/error.hpp"
#include "xsift/table.hpp"

namespace xsift {

class TablePrinter::State {
 public:
  // `target` is a writer or a path.
  template <typename Target>
  State(records::TablePlan given, Target target)
      : plan(std::move(given)),
        destination(plan, std::move(target)),
        spool(plan.max_buffer),
        outlet(plan.query,
               [this, holds_all = records::holds_all_rows(plan)](std::string_view bytes) {
                 holds_all ? spool.append(bytes) : destination.write(bytes);
               }),
        sink(plan, spool, outlet),
        driver(
            plan.query, sink, outlet,
            {.max_count = plan.options.max_count, .progress = plan.options.progress, .hints_at_rows = true}) {
    if (plan.has_bare_position)
      outlet.notices.pass_on(
          "position() is 1 in every row, since a column sees its row alone; row-number() counts rows");
  }

  // The header of given columns is written even if the input cannot be read.
  template <typename Read>
  void read(bool is_file, const Read& read_input) {
    const bool failed_before = std::exchange(failed, true);
    sink.expect_files(is_file);
    sink.write_header();
    outlet.output.flush();
    read_input();
    failed = failed_before;
  }

  void finish() {
    // Rows of text may go on to a writer after a finish, but a file or a typed table is then closed.
    if (finished && records::holds_all_rows(plan)) return;
    finished = true;
    const bool is_complete = !failed && !outlet.output.broken();
    try {
      sink.finish(destination, is_complete);
    } catch (const InputError&) {
      destination.abandon();
      throw;
    }
    destination.close(is_complete);
    driver.give_hints();
    if (is_complete) sink.tell_of_empty_columns(driver.name_hints());
  }

  records::TablePlan plan;
  records::TableDestination destination;
  records::RecordSpool spool;
  engine::Outlet outlet;
  records::TableSink sink;
  engine::Driver driver;
  bool failed = false;
  bool finished = false;
};

TablePrinter::TablePrinter(std::string_view rows, const std::vector<Column>& columns, const Options& options,
                           Printer::Writer writer, TableOptions table)
    : state_(std::make_unique<State>(records::TablePlan(rows, columns, options, std::move(table)),
                                     std::move(writer))) {}
TablePrinter::TablePrinter(std::unique_ptr<State> state) : state_(std::move(state)) {}
TablePrinter::TablePrinter(TablePrinter&& other) noexcept = default;
TablePrinter& TablePrinter::operator=(TablePrinter&& other) noexcept = default;
TablePrinter::~TablePrinter() = default;

TablePrinter TablePrinter::to_file(std::string_view rows, const std::vector<Column>& columns,
                                   const Options& options, const std::filesystem::path& path,
                                   TableOptions table) {
  return TablePrinter(
      std::make_unique<State>(records::TablePlan(rows, columns, options, std::move(table), true), path));
}

void TablePrinter::print(Input input) {
  State& state = alive(state_);
  std::unique_ptr<input::Source> source = detail::Access::take_source(input);
  const bool has_size = source->size().has_value();
  state.read(has_size, [&] { state.driver.read(detail::Access::input(std::move(source), input.name())); });
}

void TablePrinter::print_file(const std::filesystem::path& path) {
  std::error_code unknown;
  alive(state_).read(std::filesystem::is_regular_file(path, unknown),
                     [&] { state_->driver.read_file(path); });
}

void TablePrinter::read_ahead(std::vector<std::filesystem::path> paths) {
  alive(state_).driver.read_ahead(std::move(paths));
}

void TablePrinter::finish() { alive(state_).finish(); }
void TablePrinter::abandon() { alive(state_).failed = true; }

bool TablePrinter::found() const noexcept { return state_ && state_->sink.found(); }
bool TablePrinter::done() const noexcept { return state_ && state_->driver.done(); }
Statistics TablePrinter::statistics() const { return alive(state_).driver.statistics(); }
const Query& TablePrinter::query() const { return alive(state_).plan.query; }

}  // namespace xsift
