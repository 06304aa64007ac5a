#include "xsift/printer.hpp"

#include <ostream>
#include <utility>

#include "base/moved_from.hpp"
#include "base/unicode.hpp"
#include "base/wording.hpp"
#include "engine/compiled/internals.hpp"
#include "engine/driver.hpp"
#include "engine/print_sink.hpp"
#include "output/highlighter.hpp"

namespace xsift {
namespace {

void check_print_options(const Query& query, const PrintOptions& options) {
  if (!options.names.empty() && options.names.size() != query.size()) {
    throw Error("there are " + std::to_string(options.names.size()) + " names for " +
                std::to_string(query.size()) + " queries; give one for each, or none");
  }
  const auto refuse_in_list = [&](bool given, const Diagnostic& option) {
    if (given && options.listing != Listing::none)
      throw Error(option + " does not go with a list of the inputs' names");
  };
  refuse_in_list(options.count, remedy::count());
  refuse_in_list(options.wrap.has_value(), remedy::wrap());
  refuse_in_list(options.max_count.has_value(), "a limit on results");
  if (!options.wrap) return;
  if (!is_unprefixed_name(*options.wrap)) {
    throw Error("cannot wrap results in '" + *options.wrap +
                "': give an XML name without a prefix, like 'results'");
  }
  const auto refuse = [](bool given, const Diagnostic& what) {
    if (given) throw Error(remedy::wrap() + " writes one XML document, which has no place for " + what);
  };
  refuse(options.terminator == '\0', "NUL (" + remedy::terminator() + ")");
  refuse(output::is_json(options.format), "JSON" + remedy::json());
  refuse(options.count, "counts (" + remedy::count() + ")");
  refuse(options.with_filename, "file names (" + remedy::with_filename() + ")");
  refuse(options.line_numbers, "line numbers");
  refuse(!options.names.empty(), "the names of queries (" + remedy::names() + "); join them with '|'");
}

Printer::Writer stream_writer(std::ostream& out) {
  return [&out](std::string_view bytes) {
    if (!out.write(bytes.data(), std::ssize(bytes)).flush()) throw Error("cannot write to the output stream");
  };
}

}  // namespace

std::string escape_controls(std::string_view text) { return output::without_controls(text); }

class Printer::State {
 public:
  State(const Query& given, Writer writer, PrintOptions print)
      : query(given),
        options(std::move(print)),
        outlet(query, std::move(writer)),
        sink(query, options, outlet),
        driver(query, sink, outlet,
               {.quiet = options.quiet, .max_count = options.max_count, .progress = options.progress}) {
    check_print_options(query, options);
    sink.write_start();
  }

  Query query;
  PrintOptions options;
  engine::Outlet outlet;
  engine::PrintSink sink;
  engine::Driver driver;
  bool missed_file = false;
  bool finished = false;
};

Printer::Printer(const Query& query, Writer writer, PrintOptions options)
    : state_(std::make_unique<State>(query, std::move(writer), std::move(options))) {}
Printer::Printer(const Query& query, std::ostream& out, PrintOptions options)
    : Printer(query, stream_writer(out), std::move(options)) {}
Printer::Printer(Printer&& other) noexcept = default;
Printer& Printer::operator=(Printer&& other) noexcept = default;
Printer::~Printer() = default;

void Printer::print(Input input) {
  if (!alive(state_).finished && state_->query.size() > 0) state_->driver.read(std::move(input));
}

void Printer::read_ahead(std::vector<std::filesystem::path> paths) {
  alive(state_).driver.read_ahead(std::move(paths));
}

void Printer::print_file(const std::filesystem::path& path) {
  const bool missed_before = std::exchange(alive(state_).missed_file, true);
  if (!state_->finished) state_->driver.read_file(path);
  state_->missed_file = missed_before;
}

void Printer::finish() {
  State& state = alive(state_);
  if (std::exchange(state.finished, true) || state.missed_file || state.driver.failed() ||
      state.options.quiet)
    return;
  state.sink.write_end(state.driver.totals().counts);
  state.driver.give_hints();
}

bool Printer::done() const noexcept {
  return !state_ || state_->finished || state_->query.size() == 0 || state_->driver.done();
}

bool Printer::found() const noexcept { return state_ && state_->driver.totals().found; }

Statistics Printer::statistics() const { return alive(state_).driver.statistics(); }

}  // namespace xsift
