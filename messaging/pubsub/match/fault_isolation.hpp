// Matches an arriving document so that the fault of one subscription costs the others nothing.
//
// All paths run in one network, which stops at the first fault. When that happens, the streams are halved
// again and again until those that fail by themselves are found, and the rest are matched without them.
#pragma once

#include <exception>
#include <memory>
#include <span>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "messaging/pubsub/match/matcher.hpp"

namespace xsift::pubsub {

struct Intake {
  std::vector<std::shared_ptr<Stream>> streams;
  std::size_t windowed = 0;  // how many of them, from the first, keep their tables

  std::vector<const Table*> tables{};  // by stream; null where nothing matched
  std::unique_ptr<Document> kept{};
  std::unique_ptr<Document> passing{};
  std::unordered_map<const Stream*, std::exception_ptr> faults{};  // these have no table
};

class Admitter {
 public:
  Admitter(Matcher& matcher, ValueIds& values, std::uint64_t max_buffer)
      : matcher_(matcher), values_(values), max_buffer_(max_buffer) {}

  // Fills in the rest of the intake from its streams. Throws InputError if the document is malformed, and
  // LimitError if the windows need more than `room`, or the streams do not fit together.
  void admit(Intake& intake, std::string_view xml, std::uint64_t number, std::uint64_t room) const;

 private:
  void open(Intake& intake, std::uint64_t number, std::uint64_t room) const;
  // The fault of the streams from `begin` to before `end`, or null if they run together without one. Either
  // all of them are windowed, or none.
  [[nodiscard]] std::exception_ptr fault_of(const Intake& intake, std::string_view xml, std::size_t begin,
                                            std::size_t end) const;
  void find_faults(Intake& intake, std::string_view xml, std::size_t begin, std::size_t end) const;

  Matcher& matcher_;
  ValueIds& values_;
  std::uint64_t max_buffer_;
};

}  // namespace xsift::pubsub
