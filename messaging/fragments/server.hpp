// The server of Ahn, "Efficient XQuery Processing of Streamed XML Fragments": it sends a document's fillers
// in cycles, with the tag structure at intervals.
#pragma once

#include <chrono>
#include <memory>

#include "messaging/fragments/cutter.hpp"
#include "messaging/fragments/transport.hpp"
#include "xsift/broadcast.hpp"

namespace xsift::fragments {

// As Broadcaster.
class Server {
 public:
  Server(std::unique_ptr<Transmitter> transmitter, BroadcastOptions broadcast, Options options);

  void send(const std::filesystem::path& file);
  void send(Input input);

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] Layout new_layout() const { return {broadcast_.split, options_, transmitter_->longest()}; }
  void signing_off(const std::function<void()>& work);
  void repeat(const std::filesystem::path& file);
  // `check` is called before fillers go out.
  void send_cycle(Layout& layout, const engine::Scanner& scanner, Input input,
                  const std::function<void()>& check);
  void send_structure(const Layout& layout);
  void transmit(Message message);

  std::unique_ptr<Transmitter> transmitter_;
  BroadcastOptions broadcast_;
  Options options_;
  engine::Scanner scanner_{options_};
  std::string document_;
  Edition edition_ = 0;
  std::uint64_t cycle_ = 0;
  std::string line_;
  Clock::time_point due_{};  // when the rate has paid for all that was sent
  Clock::time_point structure_sent_{};
  std::size_t structure_size_ = 0;
  std::uint64_t since_structure_ = 0;  // bytes
};

}  // namespace xsift::fragments
