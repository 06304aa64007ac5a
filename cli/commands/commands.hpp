// The commands, each of which has a file in this folder, and what some of them borrow from others.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>

#include "cli/options/arguments.hpp"
#include "cli/terminal/progress.hpp"
#include "xsift/broadcast.hpp"

namespace xsift::cli {

extern const Command kSelectCommand, kTableCommand, kPathsCommand, kCheckCommand, kEditCommand, kFmtCommand,
    kSplitCommand, kSubscribeCommand, kPublishCommand, kBroadcastCommand, kTuneCommand, kExplainCommand,
    kTraceCommand;

// The help and the man page list the commands in this order.
inline constexpr std::array kCommands{
    &kSelectCommand, &kTableCommand,   &kPathsCommand,     &kCheckCommand,   &kEditCommand,
    &kFmtCommand,    &kSplitCommand,   &kSubscribeCommand, &kPublishCommand, &kBroadcastCommand,
    &kTuneCommand,   &kExplainCommand, &kTraceCommand};

// Gives the printer its inputs, and returns false after reporting a fault of any. The bar may be null.
using Feeder = std::function<bool(Printer&, ProgressBar*)>;

// Prints as a plain query does, and returns the exit status. `total` is the size of the inputs, for the bar.
int print_results(const Query& query, const Arguments& arguments, std::optional<std::uint64_t> total,
                  const Feeder& feed);

// Returns the channel of a broadcast on NATS, or nothing without --nats. Throws Error.
std::optional<Channel> channel_of(const Arguments& arguments);

}  // namespace xsift::cli
