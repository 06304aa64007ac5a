#include "messaging/fragments/server.hpp"

#include <sys/stat.h>

#include <random>
#include <thread>
#include <tuple>
#include <utility>

#include "xsift/error.hpp"

namespace xsift::fragments {
namespace {

using namespace std::chrono_literals;

struct FileChanged {};

struct FileStamp {
  explicit FileStamp(const std::filesystem::path& file) {
    struct stat status {};
    if (::stat(file.c_str(), &status) != 0) return;
    size = status.st_size;
    identity = {status.st_ino, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
  }
  bool operator==(const FileStamp&) const = default;

  std::uint64_t size = 0;
  std::tuple<ino_t, time_t, long> identity{};
};

// The parts of a filler depend on where reads end, so they must be the same in each cycle.
Options on_one_thread(Options options) {
  options.threads = 1;
  return options;
}

}  // namespace

Server::Server(std::unique_ptr<Transmitter> transmitter, BroadcastOptions broadcast, Options options)
    : transmitter_(std::move(transmitter)),
      broadcast_(std::move(broadcast)),
      options_(on_one_thread(std::move(options))) {
  if (broadcast_.rate == 0U) throw Error("--rate must be more than zero");
  static_cast<void>(new_layout());
}

void Server::transmit(Message message) {
  message.document = document_;
  message.edition = edition_;
  message.cycle = cycle_;
  line_.clear();
  append_message(line_, message);
  since_structure_ += line_.size();
  if (broadcast_.rate) {
    const std::chrono::duration<double> cost(static_cast<double>(line_.size()) /
                                             static_cast<double>(*broadcast_.rate));
    // Time lost to a slow reader is not made up for, beyond what a sleep may overshoot.
    const Clock::time_point now = Clock::now();
    due_ = (now - due_ > 20ms ? now : due_) + std::chrono::ceil<Clock::duration>(cost);
    if (due_ > now) {
      transmitter_->flush();
      std::this_thread::sleep_until(due_);
    }
  }
  transmitter_->send(message, line_);
}

void Server::send_structure(const Layout& layout) {
  const std::string text = layout.structure_text();
  transmit({.kind = Message::Kind::structure, .body = text});
  structure_sent_ = Clock::now();
  structure_size_ = line_.size();
  since_structure_ = 0;
}

void Server::send_cycle(Layout& layout, const engine::Scanner& scanner, Input input,
                        const std::function<void()>& check) {
  ++cycle_;
  send_structure(layout);
  Cutter cutter(layout, [&](std::span<const Part> parts) {
    check();
    for (const Part& part : parts) {
      constexpr std::uint64_t kInterval = std::uint64_t{1} << 20U;
      const bool is_slow = since_structure_ >= 4 * structure_size_ && Clock::now() - structure_sent_ >= 1s;
      if (since_structure_ >= kInterval || is_slow) send_structure(layout);
      transmit(
          {.sid = part.sid, .id = part.id, .part = part.number, .is_last = part.is_last, .body = part.body});
    }
    transmitter_->flush();
  });
  const auto before_read = [&](const Progress& /*progress*/, bool may_block) {
    if (may_block) cutter.flush();
  };
  try {
    scan_document(scanner, engine::watched(std::move(input), before_read), [&] { return cutter.handler(); });
  } catch (const InputError&) {
    cutter.flush();
    throw;
  } catch (const LimitError&) {
    cutter.flush();
    throw;
  }
}

void Server::repeat(const std::filesystem::path& file) {
  // The survey has made the remarks about the document.
  Options silent = options_;
  silent.notice = nullptr;
  const engine::Scanner rereader(silent);
  std::optional<Layout> layout;
  FileStamp stamp(file);
  const auto check = [&] {
    if (FileStamp(file) != stamp) throw FileChanged();
  };
  constexpr unsigned kMostChanges = 10;
  unsigned changes = 0;
  for (std::uint64_t whole = 0; broadcast_.cycles == 0 || whole < broadcast_.cycles;) {
    try {
      check();
      if (!layout) {
        const Edition surveyed = layout.emplace(new_layout()).survey(scanner_, open(file)) + stamp.size;
        check();
        edition_ = surveyed;
      }
      send_cycle(*layout, rereader, open(file), check);
      ++whole;
      changes = 0;
      continue;
    } catch (const FileChanged&) {
      // As below.
    } catch (const InputError&) {
      // It may be half written.
      std::this_thread::sleep_for(cycle_ > 0 ? 1s : 0s);
      if (FileStamp(file) == stamp) throw;
    }
    if (++changes > kMostChanges)
      throw InputError("the file keeps changing before a cycle is through; broadcast a copy");
    if (options_.notice) options_.notice(file.string() + ": the file has changed, and a new edition begins");
    layout.reset();
    stamp = FileStamp(file);
  }
}

void Server::signing_off(const std::function<void()>& work) {
  cycle_ = 0;
  try {
    work();
  } catch (const Error&) {
    if (cycle_ > 0) transmitter_->sign_off(edition_);
    throw;
  }
  transmitter_->sign_off(edition_);
}

void Server::send(const std::filesystem::path& file) {
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(file, unknown)) {
    send(open(file));
    return;
  }
  document_ = encode_name(file.string());
  signing_off([&] { repeat(file); });
}

void Server::send(Input input) {
  if (broadcast_.cycles != 1) throw InputError("it can be read only once; for --cycles, save it to a file");
  document_ = encode_name(input.name());
  std::random_device chance;
  edition_ = std::uniform_int_distribution<Edition>()(chance);
  Layout layout = new_layout();
  signing_off([&] { send_cycle(layout, scanner_, std::move(input), [] {}); });
}

}  // namespace xsift::fragments
