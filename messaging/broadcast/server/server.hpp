// The server of Ahn, "Efficient XQuery Processing of Streamed XML Fragments": it sends a document's fillers
// in cycles, with the tag structure at intervals.
#pragma once

#include <chrono>
#include <memory>

#include "engine/run/scan.hpp"
#include "messaging/broadcast/format/transport.hpp"
#include "messaging/broadcast/server/cutter.hpp"
#include "xsift/broadcast.hpp"

namespace xsift::fragments {

// Implements the public Broadcaster over any transport.
class Server {
 public:
  Server(std::unique_ptr<Transmitter> transmitter, BroadcastOptions broadcast, Options options);

  void send(const std::filesystem::path& file);
  void send(Input input);

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] CutPoints new_layout() const { return {broadcast_.split, options_, transmitter_->longest()}; }
  void signing_off(const std::function<void()>& work);
  void repeat(const std::filesystem::path& file);
  CutPoints::Survey survey(const std::filesystem::path& file, CutPoints& layout,
                           const std::function<void()>& check);
  void begin_edition(std::string document, Edition edition);
  void send_once(Input input);
  void begin_cycle(const CutPoints& layout);
  void send_parts(const CutPoints& layout, std::span<const Part> parts);
  void send_structure(const CutPoints& layout);
  void announce(Status status);
  void compose(Message& message);
  void transmit(Message message);
  void wait_until(Clock::time_point time);

  std::unique_ptr<Transmitter> transmitter_;
  BroadcastOptions broadcast_;
  Options options_;
  engine::Scanner scanner_{options_};
  std::string document_;
  Edition edition_ = 0;
  std::uint64_t cycle_ = 0;  // 0 until one has begun
  std::string line_;
  Clock::time_point due_{};  // when the rate has paid for all that was sent
  Clock::time_point structure_sent_{};
  std::size_t structure_size_ = 0;
  std::uint64_t since_structure_ = 0;  // bytes sent since the last tag structure
};

}  // namespace xsift::fragments
