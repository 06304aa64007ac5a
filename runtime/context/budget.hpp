// Counts the bytes that a run holds, against --max-buffer.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "xml/cursor.hpp"

namespace xsift::runtime {

class Budget {
 public:
  // `reclaim` gives back whatever is counted but no longer needed.
  Budget(std::uint64_t limit, std::function<void()> reclaim) : limit_(limit), reclaim_(std::move(reclaim)) {}

  void start(xml::Cursor& cursor) { cursor_ = &cursor; }

  void add(std::size_t bytes) {
    held_ += bytes;
    peak_ = std::max(peak_, held_);
  }
  void remove(std::size_t bytes) { held_ -= bytes; }

  // Adds, and throws LimitError if that is too much. `holder` is the part of the query that needs the bytes.
  void charge(std::size_t bytes, std::string_view holder) {
    add(bytes);
    if (exceeded()) fail("'" + std::string(holder) + "' keeps values from the input");
  }

  // Whether more than the limit is held, `exempt` bytes aside.
  bool exceeded(std::size_t exempt = 0) {
    return held_ > limit_ && exceeded_after_reclaiming(exempt + delivered_);
  }
  // Results that are released but not yet taken do not count.
  void deliver(std::size_t bytes) { delivered_ += bytes; }
  void all_taken() { delivered_ = 0; }
  [[noreturn]] void fail(const std::string& reason) const;

  [[nodiscard]] std::uint64_t peak() const { return peak_; }
  [[nodiscard]] bool is_half_used() const { return held_ > limit_ / 2; }

 private:
  bool exceeded_after_reclaiming(std::size_t exempt);

  std::uint64_t limit_;
  std::uint64_t held_ = 0;
  std::uint64_t peak_ = 0;
  std::uint64_t delivered_ = 0;
  std::function<void()> reclaim_;
  xml::Cursor* cursor_ = nullptr;
};

// Bytes that count against the budget for as long as this object lives.
class Charge {
 public:
  Charge(Budget& budget, std::string_view holder) : budget_(budget), holder_(holder) {}
  Charge(const Charge&) = delete;
  Charge& operator=(const Charge&) = delete;
  ~Charge() { budget_.remove(bytes_); }

  void add(std::size_t bytes) {
    bytes_ += bytes;
    budget_.charge(bytes, holder_);
  }
  void remove(std::size_t bytes) {
    bytes_ -= bytes;
    budget_.remove(bytes);
  }

 private:
  Budget& budget_;
  std::string_view holder_;
  std::size_t bytes_ = 0;
};

}  // namespace xsift::runtime
