#include "cli/options/broadcast_arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "cli/options/option_values.hpp"

namespace xsift::cli {
namespace {

std::optional<Channel> channel_of(const CommandLine& line) {
  if (line.given("--nats") != line.given("--channel"))
    throw Error("--nats and --channel go together: --nats URL --channel NAME");
  if (!line.given("--nats")) return std::nullopt;
  return Channel{.url = line.filled("--nats"), .name = line.filled("--channel")};
}

// The server reads the document, and a client gets it as plain UTF-8.
bool is_for_server_only(std::string_view name) {
  const std::set<std::string_view> names{"--split",    "--cycles", "--rate",  "--recover",
                                         "--encoding", "--dtd",    "--member"};
  return names.contains(name);
}

}  // namespace

BroadcastArguments broadcast_arguments(const CommandLine& line, const std::vector<std::string>& files) {
  const std::set<std::string_view> shared{"--nats",       "--channel",   "--strict",
                                          "--max-buffer", "--max-depth", "--no-progress"};
  for (const GivenOption& option : line.options()) {
    if (!shared.contains(option.name) && !is_for_server_only(option.name))
      throw Error(fmt::format("{} does not apply to broadcast; see xsift --help", option.name));
  }
  if (files.size() > 1)
    throw Error(fmt::format("broadcast sends one document, but was also given '{}'", files[1]));
  BroadcastArguments arguments{.channel = channel_of(line), .server = {.split = line.all("--split")}};
  if (line.given("--cycles")) arguments.server.cycles = parse_count("--cycles", line.last("--cycles"));
  if (line.given("--rate")) arguments.server.rate = parse_size("--rate", line.last("--rate"));
  return arguments;
}

BroadcastArguments tune_arguments(const CommandLine& line, const std::vector<std::string>& files) {
  for (const GivenOption& option : line.options()) {
    if (is_for_server_only(option.name))
      throw Error(
          fmt::format("{} belongs to broadcast, which reads the document; give it there", option.name));
    if (option.group == kSubscribeGroup && option.name != "--nats")
      throw Error(fmt::format("{} does not apply to tune; see xsift --help", option.name));
  }
  BroadcastArguments arguments{.channel = channel_of(line), .server = {}};
  if (arguments.channel && !files.empty())
    throw Error(fmt::format("tune listens on NATS, but was also given '{}'", files.front()));
  if (files.size() > 1)
    throw Error(fmt::format("tune reads one file of messages, but was also given '{}'; join them with cat",
                            files[1]));
  const bool reads_standard_input = !arguments.channel && (files.empty() || files.front() == "-");
  if (reads_standard_input && std::ranges::count(line.all("-f"), "-") != 0)
    throw Error("standard input can give only one of the queries and the messages");
  return arguments;
}

}  // namespace xsift::cli
