// A run that is handed its input piece by piece.
//
//   xsift::Evaluator evaluator(query, [](const xsift::Match& match) { send(match.xml()); });
//   evaluator.feed("<a><c/>");
//   evaluator.feed("</a>");
//   evaluator.finish();
#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>
#include <type_traits>
#include <utility>

#include "xsift/match.hpp"
#include "xsift/query.hpp"

namespace xsift {

/// What a callback may return.
enum class Flow : std::uint8_t { proceed, stop };

/// Evaluates a query over one input, which may be compressed but not an archive. Once the run is done(),
/// feed() and finish() do nothing, unless it ended with an exception: then they throw it again.
class Evaluator {
 public:
  /// The callback returns a Flow or nothing. What it throws ends the run and leaves through feed() or
  /// finish().
  Evaluator(const Query& query, std::function<Flow(const Match&)> callback);

  template <std::invocable<const Match&> Callback>
  requires std::is_void_v<std::invoke_result_t<Callback&, const Match&>> Evaluator(const Query& query,
                                                                                   Callback callback)
      : Evaluator(query, [inner = std::move(callback)](const Match& match) mutable {
          inner(match);
          return Flow::proceed;
        }) {}

  Evaluator(Evaluator&& other) noexcept;
  Evaluator& operator=(Evaluator&& other) noexcept;
  ~Evaluator();

  /// Takes any cut of the input. The matches that it decides arrive before it returns, or before it throws
  /// InputError or LimitError.
  void feed(std::string_view bytes);
  /// Ends the input. Throws InputError if that is in mid-document.
  void finish();
  /// Whether more input is of no use: the run has finished, failed or been stopped, or the answer is
  /// complete.
  [[nodiscard]] bool done() const noexcept;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace xsift
