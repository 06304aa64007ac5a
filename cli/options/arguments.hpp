// The command line, as plain data.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "cli/options/broadcast_arguments.hpp"
#include "cli/options/messaging_arguments.hpp"
#include "cli/options/query_list.hpp"
#include "xsift/xsift.hpp"

namespace xsift::cli {

enum class Action : std::uint8_t {
  select,
  explain,
  trace,
  paths,
  table,
  subscribe,
  publish,
  broadcast,
  tune,
  show_message
};

struct Arguments {
  Action action = Action::select;
  std::string message;  // the help or the version
  std::vector<QueryText> queries;
  std::vector<std::string> files;  // "-" is standard input
  Options options;
  PrintOptions print;
  std::vector<Column> columns;
  TableOptions table;
  MessagingArguments messaging;
  BroadcastArguments broadcast;
  bool stats = false;
  bool progress = true;
  bool dot = false;
  bool html = false;
};

// Also reads the files of queries. Throws Error, with a message that is ready for the user.
Arguments parse_arguments(std::span<const char* const> words);

}  // namespace xsift::cli
