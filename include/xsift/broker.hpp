// Standing queries over streams of documents, with joins between the streams.
//
//   xsift::Broker broker([](const xsift::Notification& found) { std::cout << found.json() << '\n'; });
//   broker.subscribe("news", R"(for $q in docType("quote")/*, $n in docType("news")//item
//                               where $n/@about = $q/@symbol return $n/title)");
//   broker.publish(xsift::open("feed.xml"));
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <variant>

#include "xsift/input.hpp"
#include "xsift/query.hpp"

namespace xsift {

/// How many documents a window holds, or for how long. Either is more than zero.
using WindowSize = std::variant<std::uint64_t, std::chrono::milliseconds>;

struct Windows {
  WindowSize size = std::uint64_t{1};
  /// The types whose window has another size.
  std::map<std::string, WindowSize> by_type{};
};

/// What one subscription found when one document arrived. Its views last until the callback returns.
struct Notification {
  struct Result {
    Kind kind = Kind::element;
    std::string_view content;  ///< as Format::xml writes it
  };

  std::string_view subscription;
  std::uint64_t document = 0;  ///< counts arrivals from 1
  std::span<const Result> results;

  /// The line that `xsift subscribe` prints, without its newline.
  [[nodiscard]] std::string json() const;
};

/// For one thread at a time. The callbacks, and the reader of an Input, may subscribe and unsubscribe.
class Broker {
 public:
  /// What the windows hold counts against Options::max_buffer. Throws Error if the options cannot be used.
  explicit Broker(std::function<void(const Notification&)> callback, Windows windows = {},
                  const Options& options = {});
  Broker(Broker&& other) noexcept;
  Broker& operator=(Broker&& other) noexcept;
  ~Broker();

  /// Adds an XPath, or a FLWR over docType("TYPE"), that sees the documents from the next one on. It replaces
  /// another query of that name; the same query again changes nothing. Throws QueryError, or Error for a name
  /// that does not match [A-Za-z0-9_-]+, and then nothing has changed.
  void subscribe(std::string_view name, std::string_view query);
  /// Whether there was one.
  bool unsubscribe(std::string_view name);
  /// Learns the shape of these documents, so that ones like them are matched faster. No answer changes.
  void train(Input input);
  /// Each top-level element arrives as a document of that type, or with none, of its own name. A document's
  /// notifications come in the order in which the subscriptions were added. Throws InputError or LimitError
  /// after the documents that precede the fault, and the broker can go on. If the fault is one
  /// subscription's, the others have been notified. `after_each` is called after each document.
  void publish(Input input, std::string_view type = {}, const std::function<void()>& after_each = {});

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace xsift
