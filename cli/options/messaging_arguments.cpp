#include "cli/options/messaging_arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <tuple>

#include "cli/options/option_values.hpp"
#include "cli/options/query_list.hpp"

namespace xsift::cli {
namespace {

void check_messaging_fit(const CommandLine& line, const std::string& subcommand) {
  const std::set<std::string_view> of_both{"--nats",   "--strict",     "--recover",   "--encoding",   "--dtd",
                                           "--member", "--max-buffer", "--max-depth", "--no-progress"};
  const std::set<std::string_view> of_subscribe{"-f", "-N", "--var", "--window", "--train"};
  const std::set<std::string_view> of_worker{"--shard", "--republish", "--group"};
  for (const GivenOption& option : line.options()) {
    const std::string& name = option.name;
    if (of_both.contains(name)) continue;
    if (subcommand == "publish" || !(of_subscribe.contains(name) || of_worker.contains(name)))
      throw Error(fmt::format("{} does not apply to {}; see xsift --help", name, subcommand));
    if (of_worker.contains(name) && !line.given("--nats"))
      throw Error(fmt::format("{} is for workers on NATS; add --nats URL", name));
  }
}

Windows windows_of(const CommandLine& line) {
  Windows windows;
  for (const std::string& word : line.all("--window")) {
    const std::size_t equals = word.find('=');
    if (equals == 0) throw Error(fmt::format("--window takes SIZE or TYPE=SIZE, not '{}'", word));
    WindowSize& size = equals == std::string::npos ? windows.size : windows.by_type[word.substr(0, equals)];
    size = parse_window_size(word.substr(equals + 1));
  }
  return windows;
}

std::string group_named_after(const std::string& path) {
  std::string group = std::filesystem::path(path).filename();
  for (char& byte : group) {
    if (!is_name_character(byte)) byte = '_';
  }
  return group;
}

// A second reader would find standard input empty.
void check_one_reader(const CommandLine& line, const MessagingArguments& arguments) {
  const std::span<const std::string> files = std::span(line.operands()).subspan(1);
  const bool for_documents =
      arguments.url.empty() && (files.empty() || std::ranges::any_of(files, [](const std::string& word) {
                                  return typed_file(word).path == "-";
                                }));
  const auto others = std::ranges::count(arguments.subscription_files, "-") +
                      std::ranges::count(arguments.training_files, "-");
  if (others + (for_documents ? 1 : 0) > 1)
    throw Error("standard input can give only one of the subscriptions, the training and the documents");
}

}  // namespace

MessagingArguments messaging_arguments(const CommandLine& line, const std::string& subcommand) {
  check_messaging_fit(line, subcommand);
  MessagingArguments arguments{.subscription_files = line.all("-f"), .training_files = line.all("--train")};
  if (line.given("--nats")) arguments.url = line.filled("--nats");
  if (subcommand == "publish") {
    if (arguments.url.empty()) throw Error("publish needs a server: xsift publish --nats URL FILE");
    return arguments;
  }
  if (!line.given("-f")) throw Error("subscribe needs a file of queries: xsift subscribe -f SUBSCRIPTIONS");
  if (!arguments.url.empty() && line.operands().size() > 1)
    throw Error("a worker reads its documents from NATS, not from a FILE; send them with xsift publish");
  check_one_reader(line, arguments);
  WorkerOptions& worker = arguments.worker;
  worker.windows = windows_of(line);
  worker.group = line.given("--group") ? line.filled("--group")
                                       : group_named_after(arguments.subscription_files.front());
  if (line.given("--shard")) std::tie(worker.shard, worker.shards) = parse_shard(line.last("--shard"));
  if (line.given("--republish")) worker.republish = line.filled("--republish");
  return arguments;
}

TypedFile typed_file(const std::string& word) {
  const auto end = std::ranges::find_if_not(word, is_name_character);
  if (end == word.begin() || end == word.end() || *end != '=') return {.path = word};
  if (end + 1 == word.end())
    throw Error(fmt::format("'{0}' names no file; for standard input write {0}-", word));
  return {.type = {word.begin(), end}, .path = {end + 1, word.end()}};
}

}  // namespace xsift::cli
