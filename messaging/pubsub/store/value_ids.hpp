// The values that windows and subscriptions hold, each once and with a number, so that joins compare numbers.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cmath>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace xsift::pubsub {

using ValueId = std::uint32_t;
inline constexpr ValueId kNoValue = UINT32_MAX;

class ValueIds {
 public:
  // Holds some values, and lets go of them when it is destroyed.
  class Holder {
   public:
    explicit Holder(ValueIds& values) : values_(values) {}
    Holder(const Holder&) = delete;
    Holder& operator=(const Holder&) = delete;
    ~Holder() {
      for (const ValueId value : held_) values_.release(value);
    }

    ValueId text(std::string_view text) { return held_.emplace_back(values_.hold(text)); }
    // NaN equals nothing, and the two zeros are equal.
    ValueId number(double number) {
      if (std::isnan(number)) return kNoValue;
      const double canonical = number + 0.0;
      return text({reinterpret_cast<const char*>(&canonical), sizeof canonical});
    }

   private:
    ValueIds& values_;
    std::vector<ValueId> held_;
  };

 private:
  struct Entry {
    std::string text;
    std::uint64_t holds = 0;
  };

  ValueId hold(std::string_view text) {
    auto found = numbers_.find(text);
    if (found == numbers_.end()) {
      if (free_.empty()) {
        entries_.emplace_back();
        // So that release() need not allocate.
        if (free_.capacity() < entries_.size()) free_.reserve(2 * entries_.size());
        free_.push_back(static_cast<ValueId>(entries_.size() - 1));
      }
      found = numbers_.emplace(entries_[free_.back()].text.assign(text), free_.back()).first;
      free_.pop_back();
    }
    ++entries_[found->second].holds;
    return found->second;
  }

  void release(ValueId value) {
    Entry& entry = entries_[value];
    if (--entry.holds > 0) return;
    numbers_.erase(entry.text);
    std::string().swap(entry.text);
    free_.push_back(value);
  }

  std::deque<Entry> entries_;
  boost::unordered_flat_map<std::string_view, ValueId, std::hash<std::string_view>> numbers_;
  std::vector<ValueId> free_;
};

}  // namespace xsift::pubsub
