#include "messaging/broadcast/format/line_transport.hpp"

#include <algorithm>
#include <utility>

#include "engine/extension.hpp"

namespace xsift::fragments {
namespace {

class LineTransmitter final : public Transmitter {
 public:
  explicit LineTransmitter(Broadcaster::Writer writer) : writer_(std::move(writer)) {}

  [[nodiscard]] std::size_t longest() const override { return kLongestMessage; }
  void send(const Message& /*message*/, std::string_view line) override { lines_ += line; }
  void flush() override {
    if (!lines_.empty()) writer_(std::exchange(lines_, {}));
  }
  // Not every status needs a line, since the end of the lines says that the server has ended.
  void announce(Status status, std::string_view line) override {
    if (status == Status::replaced) lines_ += line;
    flush();
  }

 private:
  Broadcaster::Writer writer_;
  std::string lines_;
};

class LineAntenna final : public Antenna {
 public:
  LineAntenna(Input lines, const Options& options) : name_(lines.name()) {
    lines.watch([this](const Progress& progress) { medium_ = progress.size ? Medium::file : Medium::pipe; });
    source_ = engine::unpacked(std::move(lines), options);
  }

  std::optional<std::string_view> next() override {
    std::size_t end = unread().find('\n');
    while (end == std::string_view::npos) {
      // The rest of a line that is too long is left out, so it fails its checksum.
      end_ = std::min(end_, begin_ + kLongestMessage);
      const std::size_t searched = unread().size();
      if (!read_block()) break;
      end = unread().find('\n', searched);
    }
    if (unread().empty()) return std::nullopt;
    std::string_view line = unread().substr(0, end);
    begin_ = std::min(end_, begin_ + line.size() + 1);
    ++line_;
    if (line.ends_with('\r')) line.remove_suffix(1);
    return line;
  }

  [[nodiscard]] Medium medium() const override { return medium_; }
  [[nodiscard]] std::chrono::nanoseconds waited() const override { return waited_; }
  [[nodiscard]] std::string place() const override {
    return (name_.empty() ? "line " : name_ + ':') + std::to_string(line_);
  }
  void listen(Edition /*edition*/, const std::optional<std::vector<Sid>>& /*sids*/) override {}
  void settle(Edition /*edition*/) override {}

 private:
  [[nodiscard]] std::string_view unread() const { return {buffer_.data() + begin_, end_ - begin_}; }

  bool read_block() {
    constexpr std::size_t kBlock = std::size_t{64} << 10U;
    if (has_ended_) return false;
    if (begin_ != 0) std::ranges::copy(unread(), buffer_.begin());
    end_ -= std::exchange(begin_, 0);
    buffer_.resize(std::max(buffer_.size(), end_ + kBlock));
    const auto start = std::chrono::steady_clock::now();
    const std::size_t size = source_->read(std::span(buffer_).subspan(end_, kBlock));
    waited_ += std::chrono::steady_clock::now() - start;
    end_ += size;
    has_ended_ = size == 0;
    return !has_ended_;
  }

  std::string name_;
  Medium medium_ = Medium::pipe;
  std::chrono::nanoseconds waited_{};
  std::unique_ptr<input::Source> source_;
  std::string buffer_;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  std::uint64_t line_ = 0;
  bool has_ended_ = false;
};

}  // namespace

std::unique_ptr<Transmitter> line_transmitter(Broadcaster::Writer writer) {
  return std::make_unique<LineTransmitter>(std::move(writer));
}

std::unique_ptr<Antenna> line_antenna(Input lines, const Options& options) {
  return std::make_unique<LineAntenna>(std::move(lines), options);
}

}  // namespace xsift::fragments
