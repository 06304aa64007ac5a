// Says whether an element of some name is open, in amortised constant time however deep the stack is. It
// catches up with the frames only when it is asked, so the walk does nothing for it.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "xml/parser/state.hpp"

namespace xsift::xml {

class OpenNames {
 public:
  // `open` has the frames of the open elements, outermost first.
  bool contains(std::span<Frame> open, std::string_view name) {
    // A new frame is not listed, and all the frames below a listed one are.
    std::size_t kept = open.size();
    while (kept > 0 && !open[kept - 1].listed) --kept;
    for (; stack_.size() > kept; stack_.pop_back()) {
      Count& count = *stack_.back();
      --count.second;
      if (count.second == 0) counts_.erase(counts_.find(count.first));
    }
    for (Frame& frame : open.subspan(kept)) {
      frame.listed = true;
      Count& count = *counts_.try_emplace(std::string(frame.entry->name.qualified)).first;
      ++count.second;
      stack_.push_back(&count);
    }
    return counts_.contains(std::string(name));
  }

 private:
  using Count = std::pair<const std::string, std::size_t>;

  std::unordered_map<std::string, std::size_t> counts_;
  std::vector<Count*> stack_;
};

}  // namespace xsift::xml
