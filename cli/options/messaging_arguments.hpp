// The options of `xsift subscribe` and `xsift publish`.
#pragma once

#include <string>
#include <vector>

#include "cli/options/command_line.hpp"
#include "xsift/nats.hpp"

namespace xsift::cli {

struct MessagingArguments {
  std::vector<std::string> subscription_files;
  std::vector<std::string> training_files;
  std::string url;       // empty without --nats
  WorkerOptions worker;  // its windows also serve without --nats
};

// Throws Error, also for an option that does not apply.
MessagingArguments messaging_arguments(const CommandLine& line, const std::string& subcommand);

struct TypedFile {
  std::string type;  // empty if none was given
  std::string path;
};

// [TYPE=]FILE. What precedes '=' is a type only if it could be one, so ./a=b.xml is a file.
TypedFile typed_file(const std::string& word);

}  // namespace xsift::cli
