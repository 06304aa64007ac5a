// The session that publishers, workers and broadcasts share, on a real NATS server.

#include "messaging/nats/session.hpp"

#include "tests/messaging/nats_fixture.hpp"

namespace xsift::broadcast_test {
namespace {

TEST_F(OnNats, RunsNoStepOnAConnectionThatWasRefused) {
  bool settings_work = false;
  int checks = 0;
  int steps = 0;
  const auto check_settings = [&](nats::Connection&) {
    ++checks;
    if (!settings_work) throw Error("the stream would lose messages");
  };
  const auto give_up = [](const nats::Interrupted& error, auto) { throw Error(error.what()); };
  const auto step = [&](nats::Connection&) { ++steps; };
  nats::BasicSession<nats::Connection> session(nats::parse_addresses(url_),
                                               {.connected = check_settings, .waiting = give_up});
  EXPECT_THROW(session.run(step), Error);
  EXPECT_THROW(session.run(step), Error);
  EXPECT_EQ(steps, 0);

  settings_work = true;
  session.run(step);
  session.run(step);
  EXPECT_EQ(steps, 2);
  EXPECT_EQ(checks, 3);
}

}  // namespace
}  // namespace xsift::broadcast_test
