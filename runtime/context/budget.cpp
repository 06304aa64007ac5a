#include "runtime/context/budget.hpp"

#include "base/wording.hpp"

namespace xsift::runtime {
namespace {

std::string size_text(std::uint64_t bytes) {
  for (const auto& [shift, unit] : {std::pair{30U, "G"}, {20U, "M"}, {10U, "K"}}) {
    if (bytes > 0 && bytes % (std::uint64_t{1} << shift) == 0) return std::to_string(bytes >> shift) + unit;
  }
  return std::to_string(bytes) + " bytes";
}

}  // namespace

bool Budget::exceeded_after_reclaiming(std::size_t exempt) {
  if (held_ - limit_ <= exempt) return false;
  reclaim_();
  // Reclaiming moves all that is held. A run this close to the limit would do that again for every few bytes.
  return held_ > exempt + limit_ - limit_ / 64;
}

void Budget::fail(const std::string& reason) const {
  throw LimitError("more than " + size_text(limit_) + " would have to be held: " + reason + "; raise " +
                       remedy::max_buffer(),
                   cursor_ != nullptr ? cursor_->position() : Position{});
}

}  // namespace xsift::runtime
