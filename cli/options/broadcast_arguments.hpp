// The options of `xsift broadcast` and `xsift tune`.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/options/command_line.hpp"
#include "xsift/broadcast.hpp"

namespace xsift::cli {

struct BroadcastArguments {
  std::optional<Channel> channel;  // none without --nats
  BroadcastOptions server;
};

// `files` are the operands that are left. Each throws Error, also for an option that does not apply.
BroadcastArguments broadcast_arguments(const CommandLine& line, const std::vector<std::string>& files);
BroadcastArguments tune_arguments(const CommandLine& line, const std::vector<std::string>& files);

}  // namespace xsift::cli
