// An input with its repairs spliced in, for the sinks that copy the input's own bytes.
#pragma once

#include <cstddef>
#include <exception>
#include <span>
#include <string>

#include "input/source/source.hpp"
#include "xml/mender.hpp"

namespace xsift::engine {

class MendedSource final : public input::Source {
 public:
  // It borrows `inner`.
  MendedSource(input::Source& inner, const xml::TokenizerOptions& options)
      : inner_(inner), mender_(options) {}

  // All that precedes a fault is given before that is thrown.
  std::size_t read(std::span<char> space) override {
    while (given_ == mended_.size()) {
      if (fault_) std::rethrow_exception(fault_);
      if (ended_) return 0;
      mend_block(space);
    }
    const std::size_t size = mended_.copy(space.data(), space.size(), given_);
    given_ += size;
    return size;
  }

  [[nodiscard]] bool may_block() const override { return given_ == mended_.size(); }

 private:
  void mend_block(std::span<char> space) {
    mended_.clear();
    given_ = 0;
    const std::size_t size = inner_.read(space);
    ended_ = size == 0;
    try {
      if (ended_) {
        mender_.finish(mended_);
      } else {
        mender_.feed({space.data(), size}, mended_);
      }
    } catch (...) {
      fault_ = std::current_exception();
    }
  }

  input::Source& inner_;
  xml::Mender mender_;
  std::string mended_;
  std::size_t given_ = 0;
  bool ended_ = false;
  std::exception_ptr fault_;
};

}  // namespace xsift::engine
