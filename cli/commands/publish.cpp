// xsift publish: documents for the workers on NATS.

#include "cli/commands/commands.hpp"
#include "cli/commands/files.hpp"
#include "xsift/nats.hpp"

namespace xsift::cli {
namespace {

int run_publish(const Arguments& arguments) {
  if (!arguments.has("--nats")) throw Error("publish needs a server: xsift publish --nats URL FILE");
  const std::string url = arguments.last("--nats")->filled();
  const std::vector<TypedFile> files = typed_files(arguments.files);
  NatsPublisher publisher(url, arguments.options);
  bool good = true;
  for (const TypedFile& file : files)
    good = reporting_faults(file.path, [&] { publisher.publish(open_file(file.path), file.type); }) && good;
  return status_of(good, publisher.published() != 0);
}

}  // namespace

const Command kPublishCommand{
    .bit = kPublish,
    .name = "publish",
    .summary = "Send each top-level element to the workers of subscribe --nats",
    .usage = "  xsift publish --nats URL [[TYPE=]FILE...]\n",
    .examples = "  xsift publish --nats nats://localhost:4222 quote=quotes.xml\n",
    .notes = "Exit status: 0 if a document was published, 1 if not, 2 on any error.\n",
    .handles_signals = true,
    .run = run_publish};

}  // namespace xsift::cli
