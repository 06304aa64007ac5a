// What the command line means. Whether the first operand is a subcommand, a query or a file depends on what
// else was given.

#include "cli/options/arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <map>

#include "cli/options/command_line.hpp"
#include "cli/options/option_values.hpp"

namespace xsift::cli {
namespace {

class Interpreter : CommandLine {
 public:
  explicit Interpreter(std::span<const char* const> words) : CommandLine(words) {}

  Arguments interpret() {
    if (given("--help")) return {.action = Action::show_message, .message = help()};
    if (given("--version"))
      return {.action = Action::show_message, .message = fmt::format("xsift {}\n", version())};

    Arguments arguments{.files = operands(),
                        .options = query_options(),
                        .print = print_options(),
                        .stats = given("--stats"),
                        .progress = !given("--no-progress"),
                        .dot = given("--dot"),
                        .html = given("--html")};
    const std::map<std::string, Action> subcommands{
        {"explain", Action::explain},     {"trace", Action::trace},
        {"paths", Action::paths},         {"table", Action::table},
        {"subscribe", Action::subscribe}, {"publish", Action::publish},
        {"broadcast", Action::broadcast}, {"tune", Action::tune}};
    if (!arguments.files.empty() && subcommands.contains(arguments.files.front())) {
      subcommand_ = arguments.files.front();
      arguments.action = subcommands.at(subcommand_);
      arguments.files.erase(arguments.files.begin());
    }
    const bool messaging = arguments.action == Action::subscribe || arguments.action == Action::publish;
    if (arguments.action != Action::paths && arguments.action != Action::broadcast && !messaging)
      take_queries(arguments);
    check_fit(arguments);
    if (messaging) arguments.messaging = messaging_arguments(*this, subcommand_);
    if (arguments.action == Action::broadcast)
      arguments.broadcast = broadcast_arguments(*this, arguments.files);
    if (arguments.action == Action::tune) arguments.broadcast = tune_arguments(*this, arguments.files);
    if (arguments.action == Action::table) take_table(arguments);
    if (arguments.files.empty()) arguments.files.emplace_back("-");
    return arguments;
  }

 private:
  [[nodiscard]] Options query_options() const {
    Options chosen{.strict = given("--strict"), .recover = given("--recover")};
    if (given("--encoding")) chosen.encoding = filled("--encoding");
    if (given("--dtd")) chosen.dtd = filled("--dtd");
    if (given("--member")) chosen.member = filled("--member");
    if (given("--syntax")) chosen.syntax = parse_syntax(last("--syntax"));
    if (given("--backend")) chosen.backend = parse_backend(last("--backend"));
    for (const std::string& word : all("-N")) {
      auto [prefix, uri] = parse_binding("-N", "PREFIX=URI or =URI", word);
      chosen.namespaces[prefix] = uri;
    }
    for (const std::string& word : all("--var")) {
      auto [name, value] = parse_binding("--var", "NAME=VALUE", word);
      if (name.empty()) throw Error(fmt::format("--var takes NAME=VALUE, not '{}'", word));
      chosen.variables[name] = value;
    }
    if (given("--max-buffer")) chosen.max_buffer = parse_size("--max-buffer", last("--max-buffer"));
    if (given("--max-depth")) {
      constexpr std::uint64_t kDeepest = std::numeric_limits<std::int32_t>::max();
      chosen.max_depth =
          static_cast<std::uint32_t>(std::min(parse_count("--max-depth", last("--max-depth")), kDeepest));
    }
    constexpr std::uint64_t kMostThreads = 1024;
    const std::uint64_t threads = given("--threads") ? parse_count("-j", last("--threads")) : 0;
    chosen.threads = static_cast<unsigned>(std::min(threads, kMostThreads));
    return chosen;
  }

  [[nodiscard]] PrintOptions print_options() const {
    PrintOptions chosen{.format = given("--text") ? Format::text : Format::xml,
                        .terminator = given("--null") ? '\0' : '\n',
                        .count = given("--count"),
                        .quiet = given("--quiet"),
                        .with_filename = given("--with-filename")};
    if (given("--json")) chosen.format = given("--text") ? Format::json_text : Format::json;
    chosen.arrays = all("--array");
    if (given("--array") && !given("--json")) throw Error("--array shapes JSON; add --json");
    if (given("--wrap")) chosen.wrap = last("--wrap");
    if (given("--max-count")) chosen.max_count = parse_count("-m", last("--max-count"));
    return chosen;
  }

  void take_queries(Arguments& arguments) const {
    auto& queries = arguments.queries;
    if (!given("-e") && !given("-f")) {
      if (arguments.files.empty())
        throw Error("no query was given; try xsift '//name' FILE, or see xsift --help");
      const std::string query = arguments.files.front();
      arguments.files.erase(arguments.files.begin());
      if (arguments.action == Action::select) refuse_bare_name(query, arguments.options.syntax);
      queries.push_back({.text = query});
      return;
    }
    // A query's place counts -e and -f together, in the order given.
    for (const GivenOption& option : options()) {
      if (option.name == "-e") queries.push_back({.text = option.value});
      if (option.name == "-f") read_queries(option.value, queries);
    }
    if (queries.empty())
      throw Error(fmt::format("{}: the file has no query; write one on each line", last("-f")));
    if (given("-f") || queries.size() > 1) arguments.print.names = names_of(queries);
  }

  void take_table(Arguments& arguments) const {
    for (const std::string& word : all("-C")) {
      auto [name, expression] = parse_binding("-C", "NAME=EXPR", word);
      // In `tag[@k="name"]` the first '=' is the expression's own.
      if (name.empty() || std::ranges::count(name, '[') > std::ranges::count(name, ']'))
        throw Error(fmt::format("-C takes NAME=EXPR, not '{}'", word));
      arguments.columns.push_back({std::move(name), std::move(expression)});
    }
    if (given("--format")) arguments.table.format = parse_table_format(last("--format"));
    if (given("--join")) arguments.table.join = last("--join");
    arguments.table.verbatim = given("--verbatim");
  }

  void check_records_fit(Action action) const {
    for (const GivenOption& option : options()) {
      const std::string& name = option.name;
      if (name == "--no-progress" || (name == "--json" && action == Action::paths)) continue;
      if (name == "--json") throw Error("--json does not apply to table; use --format jsonl");
      if (option.group == kOutputGroup || name == "-e" || name == "-f" || name == "--backend" ||
          (name == "--syntax" && action == Action::paths)) {
        throw Error(fmt::format("{} does not apply to {}; see xsift --help", name, subcommand_));
      }
    }
  }

  void check_fit(const Arguments& arguments) const {
    if (arguments.dot && arguments.action != Action::explain)
      throw Error("--dot belongs to explain: xsift explain --dot QUERY");
    if (arguments.html && arguments.action != Action::trace)
      throw Error("--html belongs to trace: xsift trace --html QUERY FILE");
    for (const GivenOption& option : options()) {
      if (option.group == kTableGroup && arguments.action != Action::table)
        throw Error(fmt::format("{} belongs to table: xsift table ROWS -C NAME=EXPR FILE", option.name));
    }
    if (arguments.action == Action::subscribe || arguments.action == Action::publish) return;
    if (arguments.action == Action::broadcast || arguments.action == Action::tune) return;
    for (const GivenOption& option : options()) {
      if (option.name == "--nats")
        throw Error("--nats belongs to subscribe, publish, broadcast and tune; see xsift --help");
      if (option.name == "--channel")
        throw Error("--channel belongs to broadcast and tune; see xsift --help");
      if (option.group == kBroadcastGroup)
        throw Error(fmt::format("{} belongs to broadcast: xsift broadcast FILE", option.name));
      if (option.group == kSubscribeGroup)
        throw Error(fmt::format("{} belongs to subscribe: xsift subscribe -f SUBSCRIPTIONS", option.name));
    }
    if (arguments.action == Action::select) return;
    if (arguments.action == Action::paths || arguments.action == Action::table) {
      check_records_fit(arguments.action);
      return;
    }
    if (arguments.action == Action::trace && arguments.files.size() > 1) {
      throw Error(fmt::format("trace reads one input, but was also given '{}'", arguments.files[1]));
    }
    if (arguments.action == Action::explain && !arguments.files.empty()) {
      throw Error(fmt::format("explain reads no input, but was given '{}'; for several queries use -e",
                              arguments.files.front()));
    }
    for (const GivenOption& option : options()) {
      if (option.group == kOutputGroup) {
        throw Error(fmt::format("{} prints no results, so {} does not apply", subcommand_, option.name));
      }
    }
  }

  std::string subcommand_;
};

}  // namespace

Arguments parse_arguments(std::span<const char* const> words) { return Interpreter(words).interpret(); }

}  // namespace xsift::cli
