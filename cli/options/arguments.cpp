#include "cli/options/arguments.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <stdexcept>

#include "cli/options/suggestions.hpp"
#include "cli/terminal/console.hpp"

namespace xsift::cli {
namespace {

bool starts_name(unsigned char byte) { return std::isalpha(byte) != 0 || byte == '_' || byte >= 0x80; }

bool looks_like_name(std::string_view word) {
  return !word.empty() && starts_name(word.front()) && std::ranges::all_of(word, [](unsigned char byte) {
    return starts_name(byte) || std::isdigit(byte) != 0 || byte == '-' || byte == '.';
  });
}

bool is_plain_file(const std::string& word) {
  std::error_code unknown;
  return std::filesystem::is_regular_file(word, unknown);
}

std::string ways_to_look_at(const std::string& path) {
  return fmt::format(". To see what is in it: xsift paths --tree {0}. To print it: xsift fmt {0}",
                     shell_file(path));
}

// The name of a file is often a valid query too, and the run would then wait for someone to type XML.
void refuse_file_as_query(const Arguments& arguments, const std::string& word) {
  const bool has_other_input = std::ranges::any_of(arguments.given, [](const GivenOption& given) {
    return given.option->name() == "--nats" || given.option->name() == "--recursive";
  });
  const Command& command = *arguments.command;
  if (has_other_input || !arguments.operands.empty() || command.bit == kExplain) return;
  if (::isatty(STDIN_FILENO) == 0 || !is_plain_file(word)) return;
  throw Error(fmt::format(
      "'{}' is a file, but it stands where the query belongs; put a query first: xsift {}{}QUERY {}{}", word,
      command.name, command.name.empty() ? "" : " ", shell_file(word), ways_to_look_at(word)));
}

void tell_of_idle_arrays(const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    if (name.find_first_of("*/@,| ") != std::string::npos)
      report(
          fmt::format("--array '{}' has no effect: it takes the name of one element, without wildcards or "
                      "paths; give it once for each name",
                      name));
  }
}

// `item` is a valid query, but seldom the one that was meant, and a later subcommand may need the name.
void refuse_bare_name(const std::string& word, Syntax syntax) {
  if (word.starts_with("root.") || (syntax == Syntax::rpeq && word.find('.') != std::string::npos)) return;
  const std::size_t colon = word.find(':');
  if (!looks_like_name(word.substr(0, colon))) return;
  if (colon != std::string::npos && !looks_like_name(word.substr(colon + 1))) return;

  throw Error(fmt::format(
      "'{0}' is not a subcommand. To find the elements of that name, write '//{0}'{1}", word,
      is_plain_file(word) ? fmt::format(". To read that file, put a query first: xsift QUERY {}{}", word,
                                        ways_to_look_at(word))
                          : ""));
}

void take_queries(Arguments& arguments) {
  std::vector<QueryText>& queries = arguments.queries;
  if (!arguments.has("-e") && !arguments.has("-f") && !arguments.has("--query-file")) {
    if (arguments.operands.empty())
      throw Error("no query was given; try xsift '//name' FILE, or see xsift --help");
    queries.push_back({.text = arguments.operands.front()});
    arguments.operands.erase(arguments.operands.begin());
    if (arguments.command->bit == kSelect) refuse_bare_name(queries.front().text, arguments.options.syntax);
    refuse_file_as_query(arguments, queries.front().text);
    return;
  }
  // A query's place counts these three options together, in the order given.
  for (const auto& [option, text] : arguments.given) {
    if (option->name() == "-e") queries.push_back({.text = text});
    if (option->name() == "-f") read_queries(text, queries);
    if (option->name() == "--query-file") queries.push_back(read_query(text));
  }
  if (queries.empty())
    throw Error(fmt::format("{}: the file has no query; write one on each line", arguments.last("-f")->text));
  if (arguments.has("-f") || queries.size() > 1) arguments.print.names = names_of(queries);
}

std::string why_refused(const Option& option, const Command& command, CommandList commands) {
  if (option.applies_to(command.refusal.owners) || option.name() == command.refusal.only)
    return fmt::format(fmt::runtime(command.refusal.words), option.name());
  // Naming the owner helps only someone who seems to have wanted another kind of command.
  const bool same_kind = (command.bit & kMessaging) != 0 && option.applies_to(kMessaging);
  if (same_kind || option.applies_to(kSelect))
    return fmt::format("{} does not apply to {}; see xsift --help", option.name(), command.name);
  std::vector<std::string_view> owners;
  std::string advice = "; see xsift --help";
  for (const Command* owner : commands) {
    // `explain` only borrows the options of `table`.
    const Commands takers = option.applies_to(kTable) ? option.commands & ~kExplain : option.commands;
    if ((takers & owner->bit) != 0) owners.push_back(owner->name);
    if (takers == owner->bit && !owner->hint.empty()) advice = fmt::format(": {}", owner->hint);
  }
  return fmt::format("{} belongs to {}{}", option.name(), listed(owners, "and"), advice);
}

}  // namespace

std::vector<GivenOption> Arguments::all(std::string_view name) const {
  if (std::ranges::count(all_options(), name, &Option::name) != 1)
    throw std::logic_error(fmt::format("{} is not in the table of options", name));
  std::vector<GivenOption> found;
  for (const GivenOption& each : given) {
    if (each.option->name() != name) continue;
    if (!each.option->value.repeats) found.clear();
    found.push_back(each);
  }
  return found;
}

std::vector<std::string> Arguments::texts(std::string_view name) const {
  std::vector<std::string> found;
  for (GivenOption& each : all(name)) found.push_back(std::move(each.text));
  return found;
}

std::optional<GivenOption> Arguments::last(std::string_view name) const {
  const std::vector<GivenOption> found = all(name);
  return found.empty() ? std::nullopt : std::optional(found.back());
}

void interpret(Arguments& arguments, CommandList commands) {
  const Command& command = *arguments.command;
  // By default a run uses every core. Subscriptions change between documents, so there nothing may read
  // ahead.
  const bool one_thread = (command.bit & (kSubscribe | kPublish)) != 0;
  arguments.options = {.notice = report, .threads = one_thread ? 1U : 0U};
  for (const Option* option : all_options()) {
    if (option->store == nullptr) continue;
    for (const GivenOption& given : arguments.all(option->name())) option->store(arguments, given);
  }
  // Another command's option may have taken the query for its value, so it is refused first.
  for (const GivenOption& given : arguments.given) {
    if (!given.option->applies_to(command.bit))
      throw Error(why_refused(*given.option, command, commands) +
                  suggest_subcommand(given.option->name(), commands));
  }
  if (command.takes_query) take_queries(arguments);
  tell_of_idle_arrays(arguments.print.arrays);
  arguments.files = arguments.operands;
  if (arguments.files.empty()) arguments.files.emplace_back("-");
}

}  // namespace xsift::cli
