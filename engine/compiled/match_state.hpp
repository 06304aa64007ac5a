// What lies behind a Match: the current result of a run, and its other form, worked out when it is asked for.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/context/result.hpp"
#include "runtime/results/results.hpp"
#include "xml/snippet_reader.hpp"
#include "xsift/match.hpp"

namespace xsift::detail {

class MatchState {
 public:
  // Takes the next result, if one is waiting. The run must keep whole XML and details.
  bool advance(runtime::Results& results) {
    text_.reset();
    xml_.clear();
    return results.next(result_);
  }

  [[nodiscard]] static const MatchState& of(const Match& match) { return *match.state_; }
  [[nodiscard]] const Match& match() const { return match_; }
  [[nodiscard]] const runtime::Result& result() const { return result_; }
  void set_input(std::string_view name) { input_ = name; }
  [[nodiscard]] std::string_view input() const { return input_; }
  std::string_view text();
  std::string_view xml();

 private:
  Match match_{*this};
  runtime::Result result_;
  std::unique_ptr<xml::SnippetText> reader_;
  std::optional<std::string_view> text_;
  std::string xml_;
  std::string_view input_;
};

}  // namespace xsift::detail
