// A source whose first bytes can be looked at before they are read.
#pragma once

#include <exception>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "input/source/detect_packing.hpp"
#include "input/source/source.hpp"

namespace xsift::input {

inline constexpr std::size_t kPeekSize = 4096;

class PeekSource final : public Source {
 public:
  explicit PeekSource(std::unique_ptr<Source> inner) : inner_(std::move(inner)) {}

  // Returns the first bytes: at least this many, unless the source ends or fails. Call it before any read().
  // A failure is kept for read() to throw in its turn.
  std::string_view peek(std::size_t least);
  [[nodiscard]] bool failed() const { return static_cast<bool>(failure_); }
  [[nodiscard]] Packing packing();

  std::size_t read(std::span<char> space) override;
  [[nodiscard]] bool may_block() const override { return served_ == head_.size() && inner_->may_block(); }
  [[nodiscard]] std::optional<std::uint64_t> size() const override { return inner_->size(); }
  void seek(std::uint64_t offset) override;
  [[nodiscard]] std::size_t read_at(std::uint64_t offset, std::span<char> space) const override {
    return inner_->read_at(offset, space);
  }

 private:
  std::unique_ptr<Source> inner_;
  std::string head_;
  std::size_t served_ = 0;
  bool ended_ = false;
  std::exception_ptr failure_;
};

}  // namespace xsift::input
