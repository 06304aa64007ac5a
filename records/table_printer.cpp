#include <utility>

#include "base/moved_from.hpp"
#include "engine/driver.hpp"
#include "output/json/json_scalar.hpp"
#include "records/table_sink.hpp"
#include "xsift/error.hpp"
#include "xsift/table.hpp"

namespace xsift {

class TablePrinter::State {
 public:
  State(std::string_view rows, const std::vector<Column>& columns, const Options& options,
        Printer::Writer writer, TableOptions given)
      : table(std::move(given)),
        query(records::compile_table(rows, columns, options)),
        outlet(query, std::move(writer)),
        sink(columns, options.max_buffer, table, outlet),
        driver(query, sink, outlet, {.progress = table.progress}) {
    if (output::as_utf8(table.join) != table.join) throw Error("the text that joins values is not UTF-8");
  }

  // The header of given columns is written even if the input cannot be read.
  engine::Driver& after_header() {
    sink.write_header();
    outlet.output.flush();
    return driver;
  }

  TableOptions table;
  Query query;
  engine::Outlet outlet;
  records::TableSink sink;
  engine::Driver driver;
};

TablePrinter::TablePrinter(std::string_view rows, const std::vector<Column>& columns, const Options& options,
                           Printer::Writer writer, TableOptions table)
    : state_(std::make_unique<State>(rows, columns, options, std::move(writer), std::move(table))) {}
TablePrinter::TablePrinter(TablePrinter&& other) noexcept = default;
TablePrinter& TablePrinter::operator=(TablePrinter&& other) noexcept = default;
TablePrinter::~TablePrinter() = default;

void TablePrinter::print(Input input) { alive(state_).after_header().read(std::move(input)); }
void TablePrinter::print_file(const std::filesystem::path& path) {
  alive(state_).after_header().read_file(path);
}

void TablePrinter::read_ahead(std::vector<std::filesystem::path> paths) {
  alive(state_).driver.read_ahead(std::move(paths));
}

void TablePrinter::finish() {
  alive(state_).sink.finish();
  state_->driver.give_hints();
}

bool TablePrinter::found() const noexcept { return state_ && state_->sink.found(); }

}  // namespace xsift
