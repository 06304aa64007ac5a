#include "messaging/broadcast/server/server.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <optional>
#include <random>
#include <thread>
#include <tuple>
#include <utility>

#include "base/wording.hpp"
#include "engine/extension.hpp"

namespace xsift::fragments {
namespace {

using namespace std::chrono_literals;

struct FileChanged {};

// A writer can put the time of modification back, but not that of the last change.
struct FileStamp {
  explicit FileStamp(const std::filesystem::path& file) {
    struct stat status {};
    if (::stat(file.c_str(), &status) != 0) return;
    identity = {status.st_dev, status.st_ino, status.st_size};
    times = {status.st_mtim.tv_sec, status.st_mtim.tv_nsec, status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
  }
  bool operator==(const FileStamp&) const = default;

  std::tuple<dev_t, ino_t, off_t> identity{};
  std::tuple<time_t, long, time_t, long> times{};
};

// Threads that decompress ahead would only add to the memory of a server.
Options on_one_thread(Options options) {
  options.threads = 1;
  return options;
}

}  // namespace

Server::Server(std::unique_ptr<Transmitter> transmitter, BroadcastOptions broadcast, Options options)
    : transmitter_(std::move(transmitter)),
      broadcast_(std::move(broadcast)),
      options_(on_one_thread(std::move(options))) {
  if (broadcast_.rate == 0U) throw Error(remedy::rate() + " must be more than zero");
  static_cast<void>(new_layout());
}

void Server::compose(Message& message) {
  message.document = document_;
  message.edition = edition_;
  message.cycle = cycle_;
  line_.clear();
  append_message(line_, message);
}

void Server::announce(Status status) {
  if (cycle_ == 0) return;
  Message message{.kind = Message::Kind::status, .status = status};
  compose(message);
  transmitter_->announce(status, line_);
}

void Server::wait_until(Clock::time_point time) {
  for (Clock::time_point now = Clock::now(); now < time; now = Clock::now()) {
    std::this_thread::sleep_until(std::min(time, now + 100ms));
    transmitter_->attend();
  }
}

void Server::transmit(Message message) {
  transmitter_->attend();
  compose(message);
  since_structure_ += line_.size();
  if (broadcast_.rate) {
    const std::chrono::duration<double> cost(static_cast<double>(line_.size()) /
                                             static_cast<double>(*broadcast_.rate));
    // Time lost to a slow reader is not made up for, beyond what a sleep may overshoot.
    const Clock::time_point now = Clock::now();
    due_ = (now - due_ > 20ms ? now : due_) + std::chrono::ceil<Clock::duration>(cost);
    if (due_ > now) {
      transmitter_->flush();
      wait_until(due_);
    }
  }
  transmitter_->send(message, line_);
}

void Server::send_structure(const CutPoints& layout) {
  const std::string text = layout.structure_text();
  transmit({.kind = Message::Kind::structure, .body = text});
  structure_sent_ = Clock::now();
  structure_size_ = line_.size();
  since_structure_ = 0;
}

void Server::begin_cycle(const CutPoints& layout) {
  ++cycle_;
  announce(Status::alive);
  send_structure(layout);
}

void Server::send_parts(const CutPoints& layout, std::span<const Part> parts) {
  for (const Part& part : parts) {
    constexpr std::uint64_t kInterval = std::uint64_t{1} << 20U;
    const bool is_slow = since_structure_ >= 4 * structure_size_ && Clock::now() - structure_sent_ >= 1s;
    if (since_structure_ >= kInterval || is_slow) send_structure(layout);
    transmit(
        {.sid = part.sid, .id = part.id, .part = part.number, .is_last = part.is_last, .body = part.body});
  }
  transmitter_->flush();
}

// A file that was only touched keeps its edition, and its clients go on.
void Server::begin_edition(std::string document, Edition edition) {
  if (cycle_ > 0 && (edition != edition_ || document != document_)) {
    announce(Status::replaced);
    if (options_.notice)
      options_.notice(decode_name(document_) + ": the file has changed, and a new edition begins");
  }
  document_ = std::move(document);
  edition_ = edition;
}

CutPoints::Survey Server::survey(const std::filesystem::path& file, CutPoints& layout,
                                 const std::function<void()>& check) {
  Input input = open(file);
  input.watch([this](const Progress& /*progress*/) { transmitter_->attend(); });
  engine::OnlyDocument document(scanner_, std::move(input));
  std::string name = encode_name(document.name());
  const CutPoints::Survey found = layout.survey(document);
  check();
  begin_edition(std::move(name), found.edition);
  return found;
}

void Server::repeat(const std::filesystem::path& file) {
  // The survey has made the remarks about the document.
  Options silent = options_;
  silent.notice = nullptr;
  const engine::Scanner rereading(silent);
  std::optional<CutPoints> layout;
  std::uint64_t surveyed_bytes = 0;
  FileStamp stamp(file);
  const auto check = [&] {
    if (FileStamp(file) != stamp) throw FileChanged();
  };
  constexpr unsigned kMostChanges = 10;
  unsigned changes = 0;
  for (std::uint64_t whole = 0; broadcast_.cycles == 0 || whole < broadcast_.cycles;) {
    try {
      check();
      if (!layout) surveyed_bytes = survey(file, layout.emplace(new_layout()), check).bytes;
      begin_cycle(*layout);
      Cutter cutter(*layout, [&](std::span<const Part> parts) {
        check();
        send_parts(*layout, parts);
      });
      // The file's times miss a write within one tick of their clock, or through a memory map.
      engine::OnlyDocument document(rereading, open(file));
      if (read_and_hash(document, cutter.handler()) != surveyed_bytes) throw FileChanged();
      cutter.finish();
      ++whole;
      changes = 0;
      continue;
    } catch (const FileChanged&) {
      // As below.
    } catch (const InputError&) {
      // The file may be half written.
      if (cycle_ > 0) wait_until(Clock::now() + 1s);
      if (FileStamp(file) == stamp) throw;
    }
    if (++changes > kMostChanges)
      throw InputError("the file keeps changing before a cycle is through; broadcast a copy");
    layout.reset();
    stamp = FileStamp(file);
  }
}

// The parts end where the input pauses, so no other server can have the same ones, and the edition is random.
void Server::send_once(Input input) {
  CutPoints layout = new_layout();
  Cutter cutter(layout, [&](std::span<const Part> parts) { send_parts(layout, parts); });
  const auto before_read = [&](const Progress& /*progress*/, bool may_block) {
    transmitter_->attend();
    if (may_block) cutter.flush();
  };
  engine::OnlyDocument document(scanner_, engine::watched(std::move(input), before_read));
  std::random_device chance;
  begin_edition(encode_name(document.name()), std::uniform_int_distribution<Edition>()(chance));
  begin_cycle(layout);
  try {
    read_and_hash(document, cutter.handler());
  } catch (const PlacedError&) {
    cutter.flush();
    throw;
  }
  cutter.finish();
}

void Server::signing_off(const std::function<void()>& work) {
  cycle_ = 0;
  try {
    work();
  } catch (const Stopped&) {
    // As after the last cycle.
  } catch (...) {
    announce(Status::failed);
    throw;
  }
  announce(Status::finished);
}

void Server::send(const std::filesystem::path& file) {
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(file, unknown)) {
    send(open(file));
    return;
  }
  signing_off([&] { repeat(file); });
}

void Server::send(Input input) {
  if (broadcast_.cycles != 1)
    throw InputError("it can be read only once; for " + remedy::cycles() + ", save it to a file");
  signing_off([&] { send_once(std::move(input)); });
}

}  // namespace xsift::fragments
