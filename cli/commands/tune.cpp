// xsift tune: a query over the fragments of a broadcast.

#include <fmt/core.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <ctime>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "cli/commands/commands.hpp"
#include "cli/commands/files.hpp"
#include "cli/options/query_error.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/interrupt.hpp"

namespace xsift::cli {
namespace {

// A pipe that another process holds open does not end when the server is killed. Lines have no heartbeat, and
// a server may be waiting for its own input, so silence is told once, and is an error only past a timeout.
class SilenceAlarm {
 public:
  SilenceAlarm(std::string source, std::optional<std::uint64_t> timeout)
      : source_(std::move(source)), timeout_(timeout) {}
  SilenceAlarm(const SilenceAlarm&) = delete;
  SilenceAlarm& operator=(const SilenceAlarm&) = delete;
  ~SilenceAlarm() { ::close(timer_); }

  [[nodiscard]] int descriptor() const { return timer_; }
  // Before the first bytes, the server may have yet to start.
  void note_read(const Progress& progress) { is_new_wait_ = progress.bytes > 0; }

  void attend() {
    std::uint64_t expiries = 0;
    if (has_told_) return;
    if (std::exchange(is_new_wait_, false)) {
      const itimerspec once{
          .it_interval = {},
          .it_value = {.tv_sec = static_cast<std::time_t>(timeout_.value_or(kSeconds)), .tv_nsec = 0}};
      ::timerfd_settime(timer_, 0, &once, nullptr);
    } else if (::read(timer_, &expiries, sizeof expiries) > 0) {
      if (timeout_)
        throw InputError(fmt::format("no message has come for {} s, and the query needs more", *timeout_));
      has_told_ = true;
      report(
          fmt::format("{}: no message has come for {} seconds, and the query needs more; if the server has "
                      "been killed, start it again on the same pipe, use --timeout, or press Ctrl-C",
                      source_, kSeconds));
    }
  }

 private:
  static constexpr std::uint64_t kSeconds = 10;

  std::string source_;
  std::optional<std::uint64_t> timeout_;
  int timer_ = ::timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
  bool is_new_wait_ = false;
  bool has_told_ = false;
};

Input open_messages(const std::string& path, std::optional<std::uint64_t> timeout) {
  if (!is_stream(path)) return open_file(path);
  const auto alarm = std::make_shared<SilenceAlarm>(name_of_file(path), timeout);
  Input input = open_file(path, {.descriptor = alarm->descriptor(), .attend = [alarm] { alarm->attend(); }});
  input.watch([alarm](const Progress& progress) { alarm->note_read(progress); });
  return input;
}

void check_tune(const Arguments& arguments, bool on_nats) {
  if (on_nats && !arguments.operands.empty())
    throw Error(fmt::format("tune listens on NATS, but was also given '{}'", arguments.operands.front()));
  if (arguments.files.size() > 1)
    throw Error(fmt::format("tune reads one file of messages, but was also given '{}'; join them with cat",
                            arguments.files[1]));
  if (!on_nats && arguments.files.front() == "-" &&
      std::ranges::count(arguments.queries, "-", &QueryText::file) != 0)
    throw Error("standard input can give only one of the queries and the messages");
}

int run_tune(const Arguments& arguments) {
  const std::optional<Channel> channel = channel_of(arguments);
  check_tune(arguments, channel.has_value());
  std::optional<std::uint64_t> timeout;
  if (const auto given = arguments.last("--timeout")) {
    if (channel)
      throw Error("--timeout is for a pipe; on NATS a client notices by itself that the server has gone");
    timeout = std::min<std::uint64_t>(given->count(), INT32_MAX);
    if (timeout == 0U) given->refuse("a number of seconds from 1 up");
  }
  const std::chrono::milliseconds patience = channel ? kPatienceWithNats : kPatience;
  catch_interrupts(arguments.has("--output") ? kPatienceWithFiles : patience);
  const Query query = compile_queries(arguments.queries, arguments.options);
  const std::string& path = arguments.files.front();
  const std::string source = channel ? "channel " + channel->name : name_of_file(path);
  return print_results(query, arguments, std::nullopt, [&](Printer& printer, ProgressBar* bar) {
    if (printer.done()) return true;
    if (bar != nullptr) bar->start_file(source);
    // A fault is reported without a line: lines count in the reassembled document, which no file holds.
    try {
      if (!channel && !arguments.print.quiet) refuse_output_file(path);
      printer.print(channel ? tune(query, *channel) : tune(query, open_messages(path, timeout)));
      return true;
    } catch (const InputError& error) {
      report(fmt::format("{}: {}", source, error.what()));
    } catch (const LimitError& error) {
      report(fmt::format("{}: {}", source, error.what()));
    }
    return false;
  });
}

}  // namespace

const Command kTuneCommand{
    .bit = kTune,
    .name = "tune",
    .summary = "Answer a query from the messages of a broadcast, in any order",
    .usage = "  xsift tune [OPTIONS] QUERY [FILE | --nats URL --channel NAME]\n",
    .examples = "  xsift broadcast shop.xml | xsift tune -t //book/title\n",
    .notes = "Exit status: 0 if there was a result other than false, 1 if not, 2 on any error.\n",
    .takes_query = true,
    .handles_signals = true,
    .refusal = {.owners = kBroadcast,
                .words = "{} belongs to broadcast, which reads the document; give it there"},
    .run = run_tune};

}  // namespace xsift::cli
