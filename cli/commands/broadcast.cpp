// xsift broadcast: one document, sent as fragments.

#include <fmt/core.h>

#include <filesystem>

#include "cli/commands/commands.hpp"
#include "cli/commands/files.hpp"
#include "cli/options/query_error.hpp"
#include "cli/terminal/console.hpp"

namespace xsift::cli {
namespace {

int run_broadcast(const Arguments& arguments) {
  if (arguments.files.size() > 1)
    throw Error(fmt::format("broadcast sends one document, but was also given '{}'", arguments.files[1]));
  const std::optional<Channel> channel = channel_of(arguments);
  BroadcastOptions server{.split = arguments.texts("--split")};
  if (const auto cycles = arguments.last("--cycles")) server.cycles = cycles->count();
  if (const auto rate = arguments.last("--rate")) server.rate = rate->size();

  std::vector<QueryText> splits;
  splits.reserve(server.split.size());
  for (const std::string& split : server.split) splits.push_back({.text = split, .role = "--split"});
  Broadcaster broadcaster = with_caret(splits, [&] {
    return channel ? Broadcaster(*channel, server, arguments.options)
                   : Broadcaster(write_output, server, arguments.options);
  });
  const std::string& path = arguments.files.front();
  const bool sent = reporting_faults(path, [&] {
    if (!channel) refuse_output_file(path);
    if (path == "-") {
      broadcaster.send(open_file(path));
    } else {
      broadcaster.send(std::filesystem::path(path));
    }
  });
  return sent ? kSuccess : kFailure;
}

}  // namespace

std::optional<Channel> channel_of(const Arguments& arguments) {
  if (arguments.has("--nats") != arguments.has("--channel"))
    throw Error("--nats and --channel go together: --nats URL --channel NAME");
  if (!arguments.has("--nats")) return std::nullopt;
  Channel channel{.url = arguments.last("--nats")->filled()};
  channel.name = arguments.last("--channel")->filled();
  return channel;
}

const Command kBroadcastCommand{.bit = kBroadcast,
                                .name = "broadcast",
                                .summary = "Cut a document into fragments, and write one message a line",
                                .usage =
                                    "  xsift broadcast [--split PATH]... [--cycles N] [--rate SIZE]\n"
                                    "                  [--nats URL --channel NAME] [FILE]\n",
                                .examples = "  xsift broadcast --split //book shop.xml > shop.messages\n",
                                .notes = "Exit status: 0, or 2 on any error.\n",
                                .hint = "xsift broadcast FILE",
                                .handles_signals = true,
                                .run = run_broadcast};

}  // namespace xsift::cli
