// A document as fragments that are repeated, and clients that answer a query from only those that they need.
// See docs/broadcast.md.
//
//   xsift::Broadcaster([](std::string_view lines) { std::cout << lines; }).send("shop.xml");
//   for (const xsift::Match& match : query.select(xsift::tune(query, xsift::open("shop.fragments"))))
//   use(match);
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "xsift/input.hpp"
#include "xsift/query.hpp"

namespace xsift {

struct BroadcastOptions {
  /// Downward paths to the elements that get a filler each. With none, the cuts are at repeated elements.
  std::vector<std::string> split{};
  /// 0 repeats until the writer throws, or Channel::go_on returns false.
  std::uint64_t cycles = 1;
  /// The most bytes a second.
  std::optional<std::uint64_t> rate{};
};

/// Subjects on NATS. The URL is as in <xsift/nats.hpp>, and the name matches [A-Za-z0-9_-]+.
struct Channel {
  std::string url;
  std::string name;
  /// If set, it is asked between messages and while waiting for NATS or the rate, on the caller's thread.
  /// Once it returns false, send() returns, and for tune() the messages have ended.
  std::function<bool()> go_on{};
};

class Broadcaster {
 public:
  /// Takes whole messages, each with its newline. What it throws leaves through send().
  using Writer = std::function<void(std::string_view)>;

  /// Both throw QueryError for a bad path, whose query() is its place in `split`, or Error.
  explicit Broadcaster(Writer writer, BroadcastOptions broadcast = {}, const Options& options = {});
  explicit Broadcaster(const Channel& channel, BroadcastOptions broadcast = {}, const Options& options = {});
  Broadcaster(Broadcaster&& other) noexcept;
  Broadcaster& operator=(Broadcaster&& other) noexcept;
  ~Broadcaster();

  /// A file that changes becomes a new edition. Throws InputError or LimitError.
  void send(const std::filesystem::path& file);
  /// An input is read once, so it has one cycle, and its clients need every fragment.
  void send(Input input);

 private:
  class State;
  std::unique_ptr<State> state_;
};

/// The document that the messages carry, less the fragments that cannot matter to the query, and under its
/// own name. It waits for the document's first filler. The query's options give `max_buffer` and `notice`. It
/// throws, as reading does later: InputError if a needed filler does not come, or LimitError.
[[nodiscard]] Input tune(const Query& query, Input messages);
[[nodiscard]] Input tune(const Query& query, const Channel& channel);

}  // namespace xsift
