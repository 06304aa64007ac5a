// What the tests of a broadcast share: a server that records its messages, and a client that reads them.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "messaging/broadcast/server/server.hpp"
#include "xsift/xsift.hpp"

namespace xsift::broadcast_test {

using fragments::Medium;
using fragments::Status;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;
using Messages = std::vector<std::string>;

class Recorder final : public fragments::Transmitter {
 public:
  Recorder(Messages& messages, std::size_t longest) : messages_(messages), longest_(longest) {}

  [[nodiscard]] std::size_t longest() const override { return longest_; }
  void send(const fragments::Message& /*message*/, std::string_view line) override {
    EXPECT_LE(line.size(), longest_);
    messages_.emplace_back(line);
  }
  void flush() override {}
  void announce(Status /*status*/, std::string_view /*line*/) override {}

 private:
  Messages& messages_;
  std::size_t longest_;
};

// Bodies of 64 bytes, and a tag structure of three paths.
inline constexpr std::size_t kTiny = 1344;

inline std::string joined(const Messages& messages) {
  std::string text;
  for (const std::string& message : messages) text += message;
  return text;
}

// The results, and then any error.
template <typename MakeInput>
std::string printed(const Query& query, const MakeInput& make_input) {
  std::ostringstream out;
  try {
    query.write(make_input(), out);
  } catch (const Error& error) {
    out << "error: " << error.what();
  }
  return out.str();
}

// Of the first message.
inline fragments::Message fields_of(std::string_view lines) {
  return fragments::read_message(lines.substr(0, lines.find('\n'))).message.value_or(fragments::Message{});
}

class Broadcast : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove(file_); }

  void write(std::string_view document) const { std::ofstream(file_) << document; }

  Messages cut(std::string_view document, BroadcastOptions options = {},
               std::size_t longest = fragments::kLongestMessage) const {
    write(document);
    Messages messages;
    fragments::Server(std::make_unique<Recorder>(messages, longest), std::move(options), {}).send(file_);
    return messages;
  }

  std::string tuned(const std::string& text, const Messages& messages, Options options = {}) {
    options.notice = [this](std::string_view notice) { notices_.emplace_back(notice); };
    const Query query = Query::compile(text, options);
    const std::string lines = joined(messages);
    return printed(query, [&] { return tune(query, Input::from_memory(lines, "air")); });
  }

  static Messages without(Messages messages, std::string_view text) {
    EXPECT_GT(std::erase_if(messages,
                            [&](const std::string& line) { return line.find(text) != std::string::npos; }),
              0U);
    return messages;
  }

  std::filesystem::path file_ =
      std::filesystem::temp_directory_path() / ("xsift-broadcast-" + std::to_string(::getpid()));
  Messages notices_;
};

inline const std::string kShop = "<shop>\n<book>1</book><book>2</book><pen>3</pen><pen>4</pen></shop>";
inline const BroadcastOptions kEachChild{.split = {"/*/*"}};

}  // namespace xsift::broadcast_test
