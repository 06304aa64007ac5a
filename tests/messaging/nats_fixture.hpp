// The fixture of the library's tests on a real NATS server.
#pragma once

#include <array>
#include <csignal>
#include <cstdio>
#include <string>
#include <string_view>
#include <utility>

#include "tests/messaging/broadcast_fixture.hpp"

namespace xsift::broadcast_test {

// A nats-server on a free loopback port.
class OnNats : public Broadcast {
 protected:
  void SetUp() override {
    // NOLINTNEXTLINE(cert-env33-c,bugprone-command-processor)
    log_ = ::popen("echo $$; PATH=$PATH:/usr/sbin; exec nats-server -a 127.0.0.1 -p -1 2>&1", "r");
    ASSERT_NE(log_, nullptr);
    process_ = std::stoi(next_line());
    constexpr std::string_view kLead = "client connections on ";
    for (std::string line = next_line(); line.find("Server is ready") == std::string::npos;
         line = next_line()) {
      ASSERT_FALSE(line.empty()) << "nats-server did not start";
      if (const std::size_t at = line.find(kLead); at != std::string::npos)
        url_ = line.substr(at + kLead.size(), line.size() - at - kLead.size() - 1);
    }
    ASSERT_THAT(url_, StartsWith("127.0.0.1:"));
    static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
    try {
      const Broadcaster probe(Channel{url_, "c"});
    } catch (const Error& error) {
      ASSERT_THAT(error.what(), HasSubstr("built without NATS"));
      GTEST_SKIP() << error.what();
    }
  }

  void TearDown() override {
    stop_nats();
    Broadcast::TearDown();
  }

  void stop_nats() {
    if (process_ > 0) ::kill(std::exchange(process_, 0), SIGKILL);
    if (log_ != nullptr) ::pclose(std::exchange(log_, nullptr));
  }

  std::string url_;

 private:
  std::string next_line() {
    std::array<char, 512> line{};
    return std::fgets(line.data(), line.size(), log_) != nullptr ? line.data() : "";
  }

  std::FILE* log_ = nullptr;
  pid_t process_ = 0;
};

}  // namespace xsift::broadcast_test
