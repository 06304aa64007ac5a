#include "runtime/results/spill_queue.hpp"

namespace xsift::runtime {
namespace {

constexpr std::size_t kSpilledBlock = std::size_t{1} << 18U;

}  // namespace

void SpillQueue::push(std::string_view record) {
  if (tail_.size() >= kSpilledBlock) {
    const std::uint64_t offset = spill_->file.size();
    spill_->file.append(tail_);
    blocks_.emplace_back(offset, tail_.size());
    ++spill_->unread;
    tail_.clear();
  }
  put_text_field(tail_, record);
}

std::optional<std::string_view> SpillQueue::front() {
  if (taken_ == head_.size()) {
    head_.clear();
    taken_ = 0;
    if (blocks_.empty()) {
      head_.swap(tail_);
    } else {
      std::string block(blocks_.front().second, '\0');
      spill_->file.read(blocks_.front().first, block);
      head_ = std::move(block);
      blocks_.pop_front();
      if (--spill_->unread == 0) spill_->file.clear();
    }
  }
  if (head_.empty()) return std::nullopt;
  std::string_view rest = std::string_view(head_).substr(taken_);
  return take_text_field(rest);
}

void SpillQueue::pop() {
  std::string_view rest = std::string_view(head_).substr(taken_);
  taken_ += sizeof(std::size_t) + take_text_field(rest).size();
}

}  // namespace xsift::runtime
