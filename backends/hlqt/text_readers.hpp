// The readers of the open nodes' text. A reader hears of a piece only while one of its nodes is open.
#pragma once

#include <functional>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime/results/results.hpp"
#include "runtime/values/value_reader.hpp"

namespace xsift::hlqt {

// A ValueReader that reports each value under the token that its node was opened with.
class TextReader final : runtime::ValueReader::Listener {
 public:
  using Report = std::function<void(std::uint32_t token, const runtime::Value& value)>;

  TextReader(const compiler::Reading& reading, runtime::Results& results, Report report)
      : reader_(reading, *this, results.rules(), results.budget(), "a predicate"),
        report_(std::move(report)) {}
  TextReader(const TextReader&) = delete;
  TextReader& operator=(const TextReader&) = delete;

  // For a reading that gives a verdict: whether a node with this text passes.
  bool test(std::string_view text) { return reader_.test(text); }
  [[nodiscard]] bool may_notice() const { return reader_.may_notice(); }

 private:
  friend class TextReaders;

  void value_read(std::size_t index, runtime::Value&& value) override { report_(tokens_[index], value); }

  runtime::ValueReader reader_;
  Report report_;
  std::vector<std::uint32_t> tokens_;
};

class TextReaders {
 public:
  // Reads the node at the message, at once if its value is there.
  void read(TextReader& reader, std::uint32_t token, const runtime::Message& message) {
    if (message.has_value()) {
      reader.report_(token, reader.reader_.read(message.value));
      return;
    }
    if (message.is_container()) message.cursor->want_descendants(xml::kCharacters);
    if (message.kind == compiler::kElement) message.cursor->want_end(message.depth);
    if (reader.tokens_.empty()) listening_.push_back(&reader);
    open_.emplace_back(message.depth, &reader);
    reader.tokens_.push_back(token);
    reader.reader_.open();
  }

  void feed(std::string_view piece) {
    for (TextReader* reader : listening_) reader->reader_.feed(piece);
  }

  [[nodiscard]] bool reads_at(std::uint32_t depth) const {
    return !open_.empty() && open_.back().first == depth;
  }

  void end_node(std::uint32_t depth) {
    for (; reads_at(depth); open_.pop_back()) {
      TextReader& reader = *open_.back().second;
      reader.reader_.close();
      reader.tokens_.pop_back();
      if (reader.tokens_.empty()) listening_.pop_back();
    }
  }

 private:
  std::vector<std::pair<std::uint32_t, TextReader*>> open_;  // with the node's depth
  std::vector<TextReader*> listening_;                       // in the order of their outermost nodes
};

}  // namespace xsift::hlqt
