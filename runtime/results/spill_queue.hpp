// Queues of records that keep only their two ends in memory. What lies between is in a temporary file.
#pragma once

#include <cstdint>
#include <cstring>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "base/temporary_file.hpp"

namespace xsift::runtime {

// The file that several queues share.
struct Spill {
  TemporaryFile file;
  std::uint64_t unread = 0;  // blocks
};

class SpillQueue {
 public:
  explicit SpillQueue(Spill& spill) : spill_(&spill) {}

  void push(std::string_view record);
  // The oldest record, if there is one. The view lasts until pop().
  std::optional<std::string_view> front();
  // Call it only after front() has given a record.
  void pop();

 private:
  Spill* spill_;
  std::string head_;
  std::size_t taken_ = 0;                                     // of head_
  std::deque<std::pair<std::uint64_t, std::size_t>> blocks_;  // offsets and sizes; each has whole records
  std::string tail_;
};

// The fields of a record, which only this process reads.
template <typename Plain>
void put_field(std::string& record, const Plain& value) {
  record.append(reinterpret_cast<const char*>(&value), sizeof value);
}
inline void put_text_field(std::string& record, std::string_view text) {
  put_field(record, text.size());
  record += text;
}
template <typename Plain>
Plain take_field(std::string_view& record) {
  Plain value{};
  std::memcpy(&value, record.data(), sizeof value);
  record.remove_prefix(sizeof value);
  return value;
}
inline std::string_view take_text_field(std::string_view& record) {
  const auto size = take_field<std::size_t>(record);
  const std::string_view text = record.substr(0, size);
  record.remove_prefix(size);
  return text;
}

}  // namespace xsift::runtime
